/* What the acceptance strategies share: the merit function f + barrier + penalty |h|, with the
 * Euclidean norm of the equalities h, and the count of short steps that calls for restoration. */
#ifndef STRATEGIES_ACCEPTANCE_PENALTY_H
#define STRATEGIES_ACCEPTANCE_PENALTY_H

#include "../builtin.h"

typedef struct {
    int n, m, equalities;
    double theta;
    double margin, decay;        /* of the penalty */
    double short_step, patience; /* of restoration */
    double blocked;              /* short steps in a row, with the equalities violated */
} QpfPenalty;

#define QPF_PENALTY_OPTIONS                                                                          \
    {"margin", QPF_OPTION_REAL,                                                                      \
     1.5,      1,                                                                                    \
     1e6,      "the penalty is at least this times the norm of the equalities' multipliers",         \
     NULL},                                                                                          \
        {"decay", QPF_OPTION_REAL,                                                                   \
         0.2,     0,                                                                                 \
         1,       "the least share of the penalty that an iteration keeps",                          \
         NULL},                                                                                      \
        {"short", QPF_OPTION_REAL, 3e-2, 0, 1, "a step length below this counts toward restoration", \
         NULL},                                                                                      \
    {                                                                                                \
        "patience", QPF_OPTION_INTEGER, 2, 1, 1e6,                                                   \
            "short steps in a row before restoration; as many more each time", NULL                  \
    }

/* `size` bytes that begin with a QpfPenalty. */
gpointer qpf_penalty_new(QpfIterate *it, gsize size);

/* |h| of a vector over the rows. */
double qpf_penalty_infeasibility(const QpfPenalty *self, const double *g);

/* The derivative of f + barrier. */
double qpf_penalty_objective_slope(const QpfPenalty *self, const QpfIterate *it,
                                   const QpfSolution *solution);

/* Entries for a vtable whose state begins with a QpfPenalty. */
void qpf_penalty_restart(gpointer state, QpfIterate *it);
void qpf_penalty_archive(gpointer state, QpfArchive *archive);
double qpf_penalty_choose(gpointer state, QpfIterate *it, const QpfSolution *solution);
double qpf_penalty_merit(gpointer state, const QpfIterate *it, double f, const double *g);
double qpf_penalty_slope(gpointer state, const QpfIterate *it, const QpfSolution *solution);
gboolean qpf_penalty_accepts(gpointer state, QpfIterate *it, double t, double rise);
gboolean qpf_penalty_review(gpointer state, QpfIterate *it);

/* Counts a step that was short or `in_trouble`, and returns whether it is time to restore. */
gboolean qpf_penalty_count(QpfPenalty *self, const QpfIterate *it, gboolean in_trouble);

#endif
