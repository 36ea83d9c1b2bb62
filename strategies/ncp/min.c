/* −min(s, μ): a row is either active or ignored. */
#include "../builtin.h"

static double evaluate(gpointer state, double s, double mu, double *by_s, double *by_mu)
{
    (void)state;
    *by_s = s <= mu ? -1 : 0;
    *by_mu = -1 - *by_s;
    return -MIN(s, mu);
}

/* The derivative would give an active row η = 0, and d could then never near the boundary. The
 * secant ψ/μ takes its place. */
static void weights(gpointer state, double s, double mu, double *xi, double *eta)
{
    (void)state;
    *xi = s <= mu ? 1 : 0;
    *eta = s <= mu ? -s / mu : -1;
}

const QpfNcp qpf_ncp_min = {
    .base = {.size = sizeof(QpfNcp),
             .kind = QPF_KIND_NCP,
             .name = "min",
             .help = "-min(s, mu), which guesses the active set"},
    .evaluate = evaluate,
    .weights = weights,
};
