/* Step 3 of Algorithm 2.1. */
#include "../builtin.h"

#include <math.h>

static gpointer create(QpfIterate *it, GError **error)
{
    double *cap = qpf_iterate_alloc_vector(it, 1);
    *cap = qpf_iterate_option(it, "mu_max");
    if (*cap < qpf_iterate_option(it, "mu0"))
        g_set_error(error, QPF_ERROR, QPF_ERROR_OPTION, "mu0 must not exceed mu_max");
    return cap;
}

static void update(gpointer state, QpfIterate *it, double *mu, double *estimate)
{
    double cap = *(const double *)state;
    const double *lambda0 = qpf_iterate_predictor(it)->lambda;
    double norm =
        qpf_norm(qpf_iterate_count(it, QPF_COUNT_VARIABLES), qpf_iterate_direction(it)->d);
    for (int i = 0; i < qpf_iterate_count(it, QPF_COUNT_INEQUALITIES); i++) {
        estimate[i] = fmin(lambda0[i], cap);
        mu[i] = fmin(fmax(lambda0[i], fmax(norm, 1e-100)), cap);
    }
}

const QpfMultipliers qpf_multipliers_paper = {
    .base = {.size = sizeof(QpfMultipliers),
             .kind = QPF_KIND_MULTIPLIERS,
             .name = "paper",
             .help = "lambda^k0, kept between |d^k| and mu_max",
             .create = create},
    .update = update,
};
