/* Starts that are near a solution. */
#ifndef CORE_ITERATION_WARM_H
#define CORE_ITERATION_WARM_H

#include "core/iteration/iterate.h"

/* Whether x is strictly inside its bounds, and so near a limit, without being on it, that an
 * interior method is likely to have left it there. Only the rows from `first` on are read. */
gboolean qpf_warm_hugs_a_limit(const QpfForm *form, const double *g, int first);

/* Sets μ⁰ from the user's multipliers, or else from a least-squares estimate, which needs H. */
void qpf_warm_multipliers(QpfIterate *it);

#endif
