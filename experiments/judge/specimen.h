/* A problem's functions as the judge evaluates them: in the user's units, and f only inside. */
#ifndef EXPERIMENTS_JUDGE_SPECIMEN_H
#define EXPERIMENTS_JUDGE_SPECIMEN_H

#include "core/model/problem.h"

typedef struct {
    const QpfProblem *problem;
    QpfPattern pattern; /* of `jacobian`; dense if that comes from differences */
    gsize entries;
    double *x, *c, *gradient, *jacobian;
    double *size;  /* n: |x_j|, or a share of its start if that is more */
    double *terms; /* m: Σ |J_ij| size_j + |c_i| */
    double *doubt; /* n: the rounding error in each central difference of f */
    double *probe; /* workspace */
} QpfSpecimen;

void qpf_specimen_init(QpfSpecimen *self, const QpfProblem *problem, const double *x);
void qpf_specimen_clear(QpfSpecimen *self);

/* Returns to `x`, and takes each entry that is not 0 for its own size, however far below its start.
 */
void qpf_specimen_trust_sizes(QpfSpecimen *self, const double *x);

/* Find c at x; and then the Jacobian and the terms. FALSE if they are undefined. */
gboolean qpf_specimen_constraints(QpfSpecimen *self);
gboolean qpf_specimen_jacobian(QpfSpecimen *self);

/* Moves x until it is strictly inside the bounds and the inequalities, by `margin` of their terms,
 * and finds c and the Jacobian there. FALSE if no such point is near. */
gboolean qpf_specimen_move_inside(QpfSpecimen *self, double margin);

/* Finds the gradient of f at x, by differences between points inside if need be. */
gboolean qpf_specimen_gradient(QpfSpecimen *self);

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(QpfSpecimen, qpf_specimen_clear)

#endif
