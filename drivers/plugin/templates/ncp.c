/* An NCP function: psi(s, mu) is zero exactly when the slack s and the multiplier mu are both
 * nonnegative and one of them is zero. This one is the Fischer-Burmeister function. */
#include <math.h>
#include <qpfree/qpfree.h>

/* Returns psi, and writes its derivatives. It is called on the whole plane. */
static double evaluate(gpointer state, double s, double mu, double *by_s, double *by_mu)
{
    (void)state;
    double r = hypot(s, mu);
    *by_s = r > 0 ? s / r - 1 : -1;
    *by_mu = r > 0 ? mu / r - 1 : -1;
    return r - s - mu;
}

/* The row of V for s > 0 and mu > 0. It needs xi >= 0 and eta <= 0, and -eta / xi must tend to
 * s / mu as s goes to 0. These are -by_s and -sqrt(-2 by_mu), without cancellation. */
static void weights(gpointer state, double s, double mu, double *xi, double *eta)
{
    (void)state;
    double r = hypot(s, mu);
    *xi = mu * mu / (r * (r + s));
    *eta = -s * sqrt(2 / (r * (r + mu)));
}

static const QpfNcp strategy = {
    .base = {.size = sizeof(QpfNcp),
             .kind = QPF_KIND_NCP,
             .name = "@NAME@",
             .help = "my NCP function"},
    .evaluate = evaluate,
    .weights = weights,
};

static gboolean init(QpfRegistry *registry, GError **error)
{
    return qpf_registry_add_strategy(registry, &strategy.base, error);
}

QPF_PLUGIN(init);
