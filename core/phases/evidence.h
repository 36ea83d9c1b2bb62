/* What `infeasible` and `unbounded` rest on. */
#ifndef CORE_PHASES_EVIDENCE_H
#define CORE_PHASES_EVIDENCE_H

#include "core/phases/feasibility.h"

#include <qpfree/certificate.h>

/* The certificate of the phase's own problem, if it holds at a positive violation Σ y_i g_i; else
 * NULL. Its multipliers y are those of the user's constraints. The caller owns it. */
QpfCertificate *qpf_evidence_of_infeasibility(QpfFeasibilityPhase *phase);

typedef enum {
    QPF_DIVERGENCE_NONE,
    QPF_DIVERGENCE_OFF_EQUALITIES, /* x has diverged, but it proves nothing until they are restored
                                    */
    QPF_DIVERGENCE_PROVED
} QpfDivergence;

/* Whether the main phase has left the range in which a solution could be. `ended` says that it can
 * go no farther. */
QpfDivergence qpf_evidence_of_unboundedness(const QpfIterate *main, gboolean ended);

#endif
