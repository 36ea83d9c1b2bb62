#ifndef CORE_ITERATION_SKELETON_H
#define CORE_ITERATION_SKELETON_H

#include "core/iteration/iterate.h"

/* One pass through Steps 1 to 3 of Algorithm 2.1. QPF_STATUS_RUNNING means that a step was taken.
 * Any other status leaves x^k in place; with QPF_STATUS_STALLED, it->state.converged says whether
 * none was needed. Unless it `may_step`, it only tests x^k. */
QpfStatus qpf_skeleton_iterate(QpfIterate *it, gboolean may_step);

#endif
