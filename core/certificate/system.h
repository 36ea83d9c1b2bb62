/* The linear algebra that the search for a certificate borrows. */
#ifndef CORE_CERTIFICATE_SYSTEM_H
#define CORE_CERTIFICATE_SYSTEM_H

#include <qpfree/iterate.h>

/* K = M + shift I + ∇G diag(W) ∇Gᵀ. M is the model's own Hessian, which the search then evaluates;
 * or any estimate of it, which only preconditions. */
typedef struct {
    const QpfMatrix *matrix;

    /* FALSE if K is not positive definite. */
    gboolean (*factorise)(gpointer data, const double *weights, double shift);

    /* Solves (M + shift I) d + ∇G λ = top and λ = W ∇Gᵀd − bottom; NULL stands for zeros. */
    void (*solve)(gpointer data, const double *top, const double *bottom, const QpfSolution *out);
    gpointer data;
} QpfNewtonSystem;

#endif
