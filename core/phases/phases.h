/* Which phase runs next, and when there is none. It claims nothing: core/run/ending.c names the
 * ending from the evidence that is left here. */
#ifndef CORE_PHASES_PHASES_H
#define CORE_PHASES_PHASES_H

#include "core/phases/attempts.h"
#include "core/phases/start.h"

#include <qpfree/solver.h>

typedef struct {
    QpfIterate *main;
    QpfStart start;
    QpfFeasibilityPhase *feasibility; /* NULL in the main phase */

    /* Told of each point that the run might return; it is the main iterate's. */
    void (*reached)(gpointer data, gboolean in_main_phase);
    void (*forget)(gpointer data); /* the points so far were not as feasible as they seemed */
    gpointer data;

    int iterations;        /* steps taken, in all phases */
    gint64 factorisations; /* of the auxiliary phases that are over */
    int nudges;            /* moves from points where a function was undefined */
    int revivals;          /* stalls of the main phase that were not the end */
    QpfAttempts attempts;
    gboolean derivatives_checked;

    char *message;            /* why the run cannot go on, unless that is a limit */
    gboolean gave_up_outside; /* that came while a feasible point was being sought */
    gboolean diverged;        /* f has improved without limit along feasible points */
} QpfPhases;

/* Borrows the iterate. */
void qpf_phases_init(QpfPhases *self, QpfIterate *main);
void qpf_phases_clear(QpfPhases *self);

/* Evaluates the start, and begins Phase I or the main phase. */
gboolean qpf_phases_start(QpfPhases *self, GError **error);

/* Starts at a point in the user's units, with no push from the bounds. Writes f there, or NaN if it
 * is not inside. */
gboolean qpf_phases_start_at(QpfPhases *self, const double *x, double *objective, GError **error);

/* Reviews the active phase after the skeleton returned `status`, and may begin another. Returns
 * QPF_STATUS_RUNNING, a limit, an error, or QPF_STATUS_STALLED if there is no more to do. */
QpfStatus qpf_phases_review(QpfPhases *self, QpfStatus status);

static inline QpfIterate *qpf_phases_active(const QpfPhases *self)
{
    return self->feasibility ? self->feasibility->it : self->main;
}

#endif
