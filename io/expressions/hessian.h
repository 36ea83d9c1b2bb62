/* The Hessian of the Lagrangian, from the elements' second derivatives.
 *
 * Those make a symmetric W over all slots, each weighted by the Lagrangian's derivative by its sum.
 * With G the slots' gradients by the variables, the Hessian is Gᵀ W G. Its pattern lists first the
 * entries of W between variables, and then those of the rest of the product. */
#ifndef IO_EXPRESSIONS_HESSIAN_H
#define IO_EXPRESSIONS_HESSIAN_H

#include "io/expressions/totals.h"

typedef struct {
    const QpfTotals *totals;
    int direct, mixed;      /* entries of W between variables, and the others */
    GArray *rows, *columns; /* int: the pattern */

    /* These are set only if some entries are mixed. */
    double *weights;           /* W */
    QpfRows neighbours, users; /* by slot, its mixed entries; by variable, its column of G */
    int *neighbour_places, *user_places; /* in `weights`, and in the totals' values */
    int *product_starts;                 /* by variable, in the pattern */
    QpfArena arena;
} QpfHessianPlan;

/* Sets the batches' places. FALSE if the Hessian might not fit in memory, or the deadline passes.
 * The caller clears `self` either way. */
gboolean qpf_hessian_plan_init(QpfHessianPlan *self, QpfTotals *totals, QpfDeadline *deadline);

void qpf_hessian_plan_clear(QpfHessianPlan *self);

/* Turns `weights` into the Hessian's values. */
void qpf_hessian_multiply(const QpfHessianPlan *self, double *values);

#endif
