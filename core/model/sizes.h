/* How large each variable and each constraint's terms are at a point. Widening and the tests of
 * feasibility are relative to these, whatever the scaling strategy has done. */
#ifndef CORE_MODEL_SIZES_H
#define CORE_MODEL_SIZES_H

#include "core/model/point.h"

#include <float.h>
#include <math.h>

/* The rounding error of a sum, relative to its terms. */
#define QPF_ROUNDING (16 * DBL_EPSILON)

/* What the growth of variable j is measured against, in the user's units. */
static inline double qpf_reference_size(const QpfForm *form, int j)
{
    return fmax(fmax(1, form->problem->vast), fabs(form->problem->start[j]));
}

/* A variable beyond this size, in scaled units, is taken to have run away: rounding errors there
 * swamp anything that was as large as its start. */
static inline double qpf_runaway_size(const QpfForm *form, int j)
{
    return 1e11 * qpf_reference_size(form, j) / form->unit[j];
}

static inline gboolean qpf_has_run_away(const QpfForm *form, const double *x)
{
    for (int j = 0; j < form->n; j++)
        if (fabs(x[j]) > qpf_runaway_size(form, j))
            return TRUE;
    return FALSE;
}

typedef struct {
    /* n: |x_j|. One that tends to 0 has no size of its own, so it keeps a share of its peak. A
     * fixed variable has size 0. */
    double *variable;
    /* For each constraint, in the user's units: Σ |J_ij| size_j, with a floor of the same sort. */
    double *terms;
    /* The largest that each constraint's terms, and then each variable, have been in the user's
     * units. */
    double *peak;
    /* The worst violation of an equality, relative to its limit or its terms. */
    double equality_error;
} QpfSizes;

void qpf_sizes_init(QpfSizes *sizes, const QpfForm *form, QpfArena *arena);

/* At a point where G and the Jacobian are known. */
void qpf_sizes_measure(QpfSizes *sizes, const QpfForm *form, const QpfPoint *point,
                       const QpfMatrix *jacobian);

/* Raises each variable's peak to its unit, for a start that says nothing of those at their bounds.
 */
void qpf_sizes_assume_units(QpfSizes *sizes, const QpfForm *form);

/* The terms of g_i with its limit, in scaled units, for a row that is not a bound. */
static inline double qpf_sizes_row(const QpfSizes *sizes, const QpfForm *form, int row)
{
    return fabs(form->coefficient[row]) *
           (sizes->terms[form->source[row]] + fabs(form->limit[row]));
}

#endif
