/* What the line searches share. */
#ifndef STRATEGIES_LINE_SEARCH_SEARCH_H
#define STRATEGIES_LINE_SEARCH_SEARCH_H

#include "../builtin.h"

#define QPF_TAU_OPTION                                                                             \
    {                                                                                              \
        "tau", QPF_OPTION_REAL_OPEN, 0.5, 0, 1, "the factor that shortens a step", NULL            \
    }

/* A `create` entry whose state is τ alone. */
gpointer qpf_search_create_tau(QpfIterate *it, GError **error);

/* The first of t, τ t, τ² t, ... that satisfies (11) and is accepted, when the merit function may
 * `rise`; 0 if there is none. */
double qpf_search_backtrack(QpfIterate *it, double t, double tau, double rise);

/* Searches from `t`, shortening by a quadratic model of whichever function fails. Each slack must
 * stay above the share `keep` of its linear prediction, and a shorter step aims to leave it the
 * share `aim`. */
double qpf_search_interpolate(QpfIterate *it, double t, double keep, double aim);

#endif
