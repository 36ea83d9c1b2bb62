/* The step of docs/convergence.md. It depends on x alone, and on no strategy. */
#ifndef CORE_ITERATION_SAFEGUARD_H
#define CORE_ITERATION_SAFEGUARD_H

#include "core/iteration/iterate.h"

/* Takes the safe step, unless `progress`, a decrease of f, passes either test. Returns whether x
 * has moved. */
gboolean qpf_safeguard_step(QpfIterate *it, double progress);

void qpf_safeguard_free(QpfIterate *it);

#endif
