#include "../builtin.h"
#include "family.h"

static double evaluate(gpointer state, double s, double mu, double *by_s, double *by_mu)
{
    (void)state;
    return qpf_family_evaluate(2, s, mu, by_s, by_mu);
}

static void weights(gpointer state, double s, double mu, double *xi, double *eta)
{
    (void)state;
    qpf_family_weights(2, s, mu, xi, eta);
}

const QpfNcp qpf_ncp_fischer_burmeister = {
    .base = {.size = sizeof(QpfNcp),
             .kind = QPF_KIND_NCP,
             .name = "fischer-burmeister",
             .help = "sqrt(s^2 + mu^2) - s - mu, the paper's"},
    .evaluate = evaluate,
    .weights = weights,
};
