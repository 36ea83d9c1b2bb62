#include "violation.h"

#include <math.h>

/* A row is divided by the largest entry of its gradient, if that is from 1 to this. */
static const double STEEPEST = 1e8;

/* The violation is stationary when the gap is below this share of it; or below the second, if the
 * run can go no farther. */
static const double STATIONARY = 1e-6, STATIONARY_AT_END = 1e-2;

/* The weights are out of date when a large violation has fallen to this share; or to the second, if
 * the run would otherwise fail. */
static const double OUTDATED = 1e-4, OUTDATED_AT_END = 0.1;

/* In Phase I, t has at least this much room on either side of the violation; or the second, from a
 * warm start. */
static const double LEAST_ROOM = 0.1, LEAST_WARM_ROOM = 1e-7;

/* From a warm start, Phase I ends this share of the violation inside. */
static const double WARM_DEPTH = 0.1;

gpointer qpf_violation_new(QpfIterate *it, gsize size)
{
    QpfViolation *self = qpf_iterate_alloc(it, size);
    self->m = qpf_iterate_count(it, QPF_COUNT_INEQUALITIES);
    self->general = self->m - qpf_iterate_count(it, QPF_COUNT_BOUNDS);
    self->rows = qpf_iterate_count(it, QPF_COUNT_ROWS);
    self->weight = qpf_iterate_alloc_vector(it, self->rows);
    return self;
}

double qpf_violation_of(const QpfViolation *self, const QpfIterate *it, int row)
{
    double violation = self->weight[row] * qpf_iterate_vector(it, QPF_VECTOR_G)[row];
    return row < self->m ? violation : fabs(violation);
}

static double largest_violation(const QpfViolation *self, const QpfIterate *it)
{
    double largest = -INFINITY;
    for (int i = self->first; i < self->end; i++)
        largest = fmax(largest, qpf_violation_of(self, it, i));
    return largest;
}

static double largest_excess(const QpfViolation *self, const QpfIterate *it)
{
    double largest = 0;
    for (int i = 0; i < self->end; i++)
        largest = fmax(largest, qpf_iterate_violation(it, i));
    return largest;
}

static double size_of_x(const QpfIterate *it)
{
    return 1 + qpf_norm_max(qpf_iterate_count(it, QPF_COUNT_VARIABLES),
                            qpf_iterate_vector(it, QPF_VECTOR_X));
}

void qpf_violation_begin(QpfViolation *self, const QpfIterate *it, QpfPhase phase,
                         QpfAuxiliary *problem)
{
    self->phase = phase;
    self->first = phase == QPF_PHASE_ONE ? 0 : self->m;
    self->end = phase == QPF_PHASE_ONE ? self->general : self->rows;
    self->depth = qpf_iterate_option(it, "feasibility.depth");
    self->share = qpf_iterate_option(it, "feasibility.share");
    const int *source;
    const double *coefficient;
    const QpfMatrix *jacobian = qpf_iterate_jacobian(it, &source, &coefficient);
    for (int i = 0; i < self->end; i++) {
        if (i >= self->general && i < self->m)
            continue;
        const double *values;
        const int *columns;
        int length = qpf_matrix_row(jacobian, source[i], &values, &columns);
        double slope = fabs(coefficient[i]) * qpf_norm_max(length, values);
        self->weight[i] = 1 / CLAMP(slope, 1, STEEPEST);
        if (i < self->first)
            qpf_auxiliary_add_row(problem, i, self->weight[i], -1, FALSE);
    }
    self->initial = largest_violation(self, it);
    if (qpf_iterate_is_warm(it))
        self->depth = fmin(self->depth, WARM_DEPTH * fmax(self->initial, LEAST_WARM_ROOM));
    self->initial_excess = largest_excess(self, it);
    self->size = size_of_x(it);
}

void qpf_violation_add_row(const QpfViolation *self, QpfAuxiliary *problem, int row, int variable)
{
    qpf_auxiliary_add_row(problem, row, self->weight[row], variable, FALSE);
    if (row >= self->m)
        qpf_auxiliary_add_row(problem, row, -self->weight[row], variable, FALSE);
}

void qpf_violation_describe_largest(gpointer state, QpfIterate *it, QpfPhase phase,
                                    QpfAuxiliary *problem)
{
    QpfViolation *self = state;
    qpf_violation_begin(self, it, phase, problem);
    double least = qpf_iterate_is_warm(it) ? LEAST_WARM_ROOM : LEAST_ROOM,
           room =
               fmax(fabs(self->initial), phase == QPF_PHASE_ONE || self->initial == 0 ? least : 0);
    int t = qpf_auxiliary_add_variable(problem, self->initial + room, -room, 1, 0);
    for (int i = self->first; i < self->end; i++)
        qpf_violation_add_row(self, problem, i, t);
}

/* Σ μ s of the auxiliary problem. */
static double complementarity(const QpfIterate *auxiliary)
{
    return -qpf_dot(qpf_iterate_count(auxiliary, QPF_COUNT_INEQUALITIES),
                    qpf_iterate_vector(auxiliary, QPF_VECTOR_MU),
                    qpf_iterate_vector(auxiliary, QPF_VECTOR_G));
}

/* Nothing in the problem holds x back, so centring would carry it off along any direction in which
 * the slacks grow. This damping vanishes with the gap. */
double qpf_violation_damping(gpointer state, const QpfIterate *it, const QpfIterate *auxiliary)
{
    double size = fmin(((const QpfViolation *)state)->size, size_of_x(it));
    return complementarity(auxiliary) /
           (qpf_iterate_count(auxiliary, QPF_COUNT_INEQUALITIES) * size * size);
}

QpfFinding qpf_violation_review(gpointer state, QpfIterate *it, const QpfIterate *auxiliary,
                                gboolean ended)
{
    const QpfViolation *self = state;
    double violation = largest_violation(self, it), excess = largest_excess(self, it);
    /* The least violation within reach is about the present one less this. */
    double gap =
        qpf_iterate_scalar(auxiliary, QPF_SCALAR_DUAL_RESIDUAL) + complementarity(auxiliary);
    if (self->phase == QPF_PHASE_RESTORATION) {
        if (violation <= self->share * self->initial ||
            excess <= (ended ? 1 : 0.1) * qpf_iterate_option(it, "tol"))
            return QPF_FINDING_FOUND;
    } else if (-violation >= fmin(self->depth, 0.1 * fmax(gap, QPF_NEGLIGIBLE_VIOLATION))) {
        return QPF_FINDING_FOUND;
    } else if (excess < 0.9 * QPF_NEGLIGIBLE_VIOLATION &&
               (ended || gap < 0.1 * QPF_NEGLIGIBLE_VIOLATION)) {
        return QPF_FINDING_NO_INTERIOR;
    }
    gboolean stationary =
        violation > 0 && gap <= (ended ? STATIONARY_AT_END : STATIONARY) * fmin(1, violation);
    if (excess > 1 &&
        excess < (ended || stationary ? OUTDATED_AT_END : OUTDATED) * self->initial_excess)
        return QPF_FINDING_AGAIN;
    return stationary ? QPF_FINDING_STATIONARY : QPF_FINDING_SEEKING;
}
