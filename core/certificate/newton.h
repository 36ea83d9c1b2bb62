/* Newton's step d for the candidate's multipliers: conjugate gradients on
 *
 *     (H + ∇G W ∇Gᵀ) d = −(∇f + ∇G λ),
 *
 * with exact or measured products H p, until the conditions hold or cannot. */
#ifndef CORE_CERTIFICATE_NEWTON_H
#define CORE_CERTIFICATE_NEWTON_H

#include "core/certificate/conditions.h"
#include "core/certificate/system.h"

/* `added` is what has been added to the diagonal of the exact Hessian; NULL if H is to be measured,
 * which also raises the candidate's D. The pair starts with d = 0, and is left as it was judged. */
QpfVerdict qpf_newton_step(const QpfCandidate *candidate, const QpfNewtonSystem *system,
                           const double *added);

#endif
