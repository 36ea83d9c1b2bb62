/* The step along negative curvature, from a point whose certificate fails only as a saddle. */
#ifndef CORE_ITERATION_CURVATURE_H
#define CORE_ITERATION_CURVATURE_H

#include "core/iteration/iterate.h"

/* QPF_STATUS_STALLED if there is no such step to take. */
QpfStatus qpf_curvature_leave_saddle(QpfIterate *it);

#endif
