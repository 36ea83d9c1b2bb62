/* What the certificate measures near a point, always strictly inside the inequalities. */
#ifndef CORE_CERTIFICATE_PROBES_H
#define CORE_CERTIFICATE_PROBES_H

#include "core/certificate/conditions.h"

/* Writes H p ≈ (∇L(x + t p) − ∇L(x)) / t, with the candidate's multipliers. `t` is shortened or
 * reversed as the inequalities require. Returns the |t| used, or 0 if there is none. */
double qpf_probe_curvature(const QpfCandidate *self, const double *p, double t, double *hp);

/* ϱ: the change in f over the step v, or as much of it as is inside, relative to ∇fᵀv; at most 1.
 * It is small beside a pole, where the gradient overstates what f does. */
double qpf_probe_secant(const QpfCandidate *self, const double *v);

#endif
