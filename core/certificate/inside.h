/* Bringing another solver's point, which may lie on or just outside the inequalities, strictly
 * inside them. */
#ifndef CORE_CERTIFICATE_INSIDE_H
#define CORE_CERTIFICATE_INSIDE_H

#include "core/certificate/conditions.h"
#include "core/certificate/system.h"

/* Makes `point`, which is the candidate's, the nearest one to x with the same values of the
 * equalities. The system's matrix must be 0. Condition 2 fails if that is too far; with `where` of
 * -1, if the constraints are undefined. */
QpfVerdict qpf_move_inside(const QpfCandidate *candidate, QpfPoint *point, const double *x,
                           const QpfNewtonSystem *system);

#endif
