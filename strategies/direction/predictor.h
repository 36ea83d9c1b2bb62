/* What the primal-dual directions share: the multipliers of the working set, and how far the
 * predictor can go. */
#ifndef STRATEGIES_DIRECTION_PREDICTOR_H
#define STRATEGIES_DIRECTION_PREDICTOR_H

#include "../builtin.h"

/* No slack is aimed below this share of its terms, where it would be lost to rounding. */
#define QPF_SLACK_RESOLUTION 1e-15

#define QPF_DESCENT_OPTION                                                                         \
    {                                                                                              \
        "descent", QPF_OPTION_REAL_OPEN, 0.3, 0, 1,                                                \
            "the share of the predictor's slope that d keeps", NULL                                \
    }

/* The longest steps, up to 1, that keep the slacks and the multipliers from turning negative. */
typedef struct {
    double primal, dual;
} QpfReach;

typedef struct {
    int n, m, rows;
    double descent;
    double *bottom;    /* rows: for a right-hand side */
    QpfSolution added; /* for its solution */
    double *kept;      /* μ, with 0 for the rows outside the working set */

    /* Of the latest qpf_predictor_read. */
    const double *mu; /* `kept`, or μ itself */
    int count;        /* of rows in the working set */
    QpfReach reach;   /* of the predictor */
    double gap;       /* Σ μ s */
    double share;     /* of the gap that is left after those steps, from 0 to 1 */
} QpfPredictor;

/* `size` bytes that begin with a QpfPredictor. */
gpointer qpf_predictor_new(QpfIterate *it, gsize size);

void qpf_predictor_read(QpfPredictor *self, const QpfIterate *it);

/* Whether the primal and dual steps along `a` add up to at least those along `b`. */
gboolean qpf_predictor_goes_as_far(const QpfPredictor *self, const QpfIterate *it,
                                   const QpfSolution *a, const QpfSolution *b);

#endif
