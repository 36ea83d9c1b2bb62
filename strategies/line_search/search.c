#include "search.h"

#include <math.h>

static const double HIDDEN_NOISE = 1e-11; /* relative */

gpointer qpf_search_create_tau(QpfIterate *it, GError **error)
{
    (void)error;
    double *tau = qpf_iterate_alloc_vector(it, 1);
    *tau = qpf_iterate_option(it, "line_search.tau");
    return tau;
}

double qpf_search_backtrack(QpfIterate *it, double t, double tau, double rise)
{
    for (; qpf_iterate_try(it, t) != QPF_TRIAL_GIVE_UP; t *= tau)
        if (qpf_iterate_accepts(it, t, rise))
            return t;
    return 0;
}

/* The share of t at which the parabola through each failing g_i has used up most of its slack;
 * 1 if none fails. */
static double share_for_constraints(const QpfIterate *it, QpfTrial location, double t, double keep,
                                    double aim)
{
    const double *g = qpf_iterate_vector(it, QPF_VECTOR_G),
                 *trial = qpf_iterate_vector(it, QPF_VECTOR_TRIAL_G);
    const double *change = qpf_iterate_direction(it)->change;
    int m = qpf_iterate_count(it, QPF_COUNT_INEQUALITIES);
    double share = 1;
    for (int i = location == QPF_TRIAL_BOUNDS ? m - qpf_iterate_count(it, QPF_COUNT_BOUNDS) : 0;
         i < m; i++) {
        double b = t * change[i], predicted = g[i] + b;
        if (trial[i] < keep * MAX(MIN(predicted, 0), g[i]))
            continue;
        double a = trial[i] - predicted,
               room = fmin(-0.9 * g[i], aim * MAX(MIN(predicted, 0), g[i]) - g[i]);
        double root = 2 * room / (b + sqrt(MAX(b * b + 4 * a * room, 0)));
        share = fmin(share, root > 0 ? CLAMP(root, 0.1, 0.9) : 0.5);
    }
    return share;
}

double qpf_search_interpolate(QpfIterate *it, double t, double keep, double aim)
{
    double start = qpf_iterate_scalar(it, QPF_SCALAR_MERIT),
           slope = qpf_iterate_scalar(it, QPF_SCALAR_SLOPE);
    double noise = HIDDEN_NOISE * fabs(start);
    for (QpfTrial location; (location = qpf_iterate_try(it, t)) != QPF_TRIAL_GIVE_UP;) {
        double share = location == QPF_TRIAL_UNDEFINED
                           ? 0.5
                           : share_for_constraints(it, location, t, keep, aim);
        if (share == 1) {
            double merit = qpf_iterate_trial_merit(it);
            /* Sums with cancellation are noisier than their value shows. A step that predicts
             * less change than such noise cannot be tested by f. */
            if (qpf_iterate_accepts(it, t, 0) || (-slope < noise && merit - start < noise))
                return t;
            double least = -0.5 * t * slope / (merit - start - t * slope);
            share = isnan(least) ? 0.5 : CLAMP(least, 0.2, 0.5);
        }
        t *= share;
    }
    return 0;
}
