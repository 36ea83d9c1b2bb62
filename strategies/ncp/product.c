/* −s μ, as in interior-point methods. The squares of the negative parts, which no iterate has,
 * make it an NCP function on the whole plane. */
#include "../builtin.h"

static double evaluate(gpointer state, double s, double mu, double *by_s, double *by_mu)
{
    (void)state;
    gboolean inside = s >= 0 && mu >= 0;
    double s_minus = MIN(s, 0), mu_minus = MIN(mu, 0);
    *by_s = inside ? -mu : s_minus;
    *by_mu = inside ? -s : mu_minus;
    return inside ? -s * mu : 0.5 * (s_minus * s_minus + mu_minus * mu_minus);
}

static void weights(gpointer state, double s, double mu, double *xi, double *eta)
{
    (void)state;
    *xi = mu;
    *eta = -s;
}

const QpfNcp qpf_ncp_product = {
    .base = {.size = sizeof(QpfNcp),
             .kind = QPF_KIND_NCP,
             .name = "product",
             .help = "-s mu, as in interior-point methods"},
    .evaluate = evaluate,
    .weights = weights,
};
