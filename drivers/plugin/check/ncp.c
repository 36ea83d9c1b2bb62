#include "drivers/plugin/check/ncp.h"

#include <math.h>

static double psi(gpointer state, double s, double mu)
{
    double unused[2];
    return qpf_spy.subject->ncp.evaluate(state, s, mu, &unused[0], &unused[1]);
}

/* At a kink, anything between the two one-sided slopes is a generalised derivative. */
static void check_derivative(gpointer state, double s, double mu, gboolean by_mu, double given)
{
    double step = 1e-6 * fmax(fabs(s), fabs(mu)), here = psi(state, s, mu);
    double ds = by_mu ? 0 : step, dmu = step - ds;
    double ahead = (psi(state, s + ds, mu + dmu) - here) / step,
           behind = (here - psi(state, s - ds, mu - dmu)) / step;
    double slack = 1e-4 * (1 + fabs(given));
    qpf_spy_expect(
        "derivatives", given >= fmin(ahead, behind) - slack && given <= fmax(ahead, behind) + slack,
        NULL, "at s = %g, mu = %g, the derivative by %s is %g, but finite differences give %g", s,
        mu, by_mu ? "mu" : "s", given, 0.5 * (ahead + behind));
}

static void check_point(gpointer state, double s, double mu)
{
    double by_s = NAN, by_mu = NAN,
           value = qpf_spy.subject->ncp.evaluate(state, s, mu, &by_s, &by_mu);
    gboolean complementary = s >= 0 && mu >= 0 && s * mu == 0;
    qpf_spy_expect("finite", isfinite(value + by_s + by_mu), NULL,
                   "at s = %g, mu = %g, psi or a derivative is NaN or infinite", s, mu);
    qpf_spy_expect("zero set", (fabs(value) < 1e-12) == complementary, NULL,
                   "psi(s = %g, mu = %g) = %g, and must %sbe 0", s, mu, value,
                   complementary ? "" : "not ");
    if (s != 0 || mu != 0) {
        check_derivative(state, s, mu, FALSE, by_s);
        check_derivative(state, s, mu, TRUE, by_mu);
    }
    if (s <= 0 || mu <= 0)
        return;
    double xi = NAN, eta = NAN;
    qpf_spy.subject->ncp.weights(state, s, mu, &xi, &eta);
    qpf_spy_expect("signs of the weights", xi >= 0 && eta <= 0 && xi > eta && isfinite(xi - eta),
                   NULL, "at s = %g, mu = %g, xi = %g and eta = %g", s, mu, xi, eta);
    s = 1e-6 * mu;
    qpf_spy.subject->ncp.weights(state, s, mu, &xi, &eta);
    qpf_spy_expect("weights near the boundary", fabs(-eta / xi / (s / mu) - 1) < 0.01, NULL,
                   "at s = %g, mu = %g, -eta/xi is %g and must be near s/mu", s, mu, -eta / xi);
}

void qpf_spy_on_ncp(gpointer state)
{
    static const double grid[] = {0, 1, -1, 0.03, -0.03, 0.4, 7, -7, 90};
    for (gsize i = 0; i < G_N_ELEMENTS(grid); i++)
        for (gsize k = 0; k < G_N_ELEMENTS(grid); k++)
            check_point(state, grid[i], grid[k]);
}
