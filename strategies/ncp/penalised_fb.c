/* α ψ_FB − (1 − α) s₊ μ₊. Its weights are the same blend of the two parts' weights. */
#include "../builtin.h"
#include "family.h"

static gpointer create(QpfIterate *it, GError **error)
{
    (void)error;
    double *alpha = qpf_iterate_alloc_vector(it, 1);
    *alpha = qpf_iterate_option(it, "ncp.alpha");
    return alpha;
}

static double evaluate(gpointer state, double s, double mu, double *by_s, double *by_mu)
{
    double alpha = *(const double *)state, penalty = s > 0 && mu > 0 ? 1 - alpha : 0;
    double psi = qpf_family_evaluate(2, s, mu, by_s, by_mu);
    *by_s = alpha * *by_s - penalty * mu;
    *by_mu = alpha * *by_mu - penalty * s;
    return alpha * psi - penalty * s * mu;
}

static void weights(gpointer state, double s, double mu, double *xi, double *eta)
{
    double alpha = *(const double *)state;
    qpf_family_weights(2, s, mu, xi, eta);
    *xi = alpha * *xi + (1 - alpha) * mu;
    *eta = alpha * *eta - (1 - alpha) * s;
}

static const QpfOptionSpec options[] = {
    {"alpha", QPF_OPTION_REAL_OPEN, 0.95, 0, 1, "the weight of the Fischer-Burmeister part", NULL},
    {0},
};

const QpfNcp qpf_ncp_penalised_fb = {
    .base = {.size = sizeof(QpfNcp),
             .kind = QPF_KIND_NCP,
             .name = "penalised-fb",
             .help = "Fischer-Burmeister with a penalty on the product s mu",
             .options = options,
             .create = create},
    .evaluate = evaluate,
    .weights = weights,
};
