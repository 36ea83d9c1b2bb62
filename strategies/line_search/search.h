/* What the line searches share. */
#ifndef STRATEGIES_LINE_SEARCH_SEARCH_H
#define STRATEGIES_LINE_SEARCH_SEARCH_H

#include "../builtin.h"

#define QPF_TAU_OPTION                                                                             \
    {                                                                                              \
        "tau", QPF_OPTION_REAL_OPEN, 0.5, 0, 1, "the factor that shortens a step", NULL            \
    }

/* The first t = τ^j that satisfies (11), and (10) with `reference` in place of f(x^k); 0 if there
 * is none. Writes the merit function there. */
double qpf_search_backtrack(QpfIterate *it, double theta, double tau, double reference,
                            double *merit);

/* Searches from `t`, shortening by a quadratic model of whichever function fails. Each slack must
 * stay above the share `keep` of its linear prediction. */
double qpf_search_interpolate(QpfIterate *it, double theta, double t, double keep);

#endif
