#include "../builtin.h"
#include "family.h"

static gpointer create(QpfIterate *it, GError **error)
{
    (void)error;
    double *lambda = qpf_iterate_alloc_vector(it, 1);
    *lambda = qpf_iterate_option(it, "ncp.lambda");
    return lambda;
}

static double evaluate(gpointer state, double s, double mu, double *by_s, double *by_mu)
{
    return qpf_family_evaluate(*(const double *)state, s, mu, by_s, by_mu);
}

static void weights(gpointer state, double s, double mu, double *xi, double *eta)
{
    qpf_family_weights(*(const double *)state, s, mu, xi, eta);
}

static const QpfOptionSpec options[] = {
    {"lambda", QPF_OPTION_REAL_OPEN, 1, 0, 4, "2 gives Fischer-Burmeister; toward 0 it nears min",
     NULL},
    {0},
};

const QpfNcp qpf_ncp_kanzow_kleinmichel = {
    .base = {.size = sizeof(QpfNcp),
             .kind = QPF_KIND_NCP,
             .name = "kanzow-kleinmichel",
             .help = "sqrt((s - mu)^2 + lambda s mu) - s - mu",
             .options = options,
             .create = create},
    .evaluate = evaluate,
    .weights = weights,
};
