/* Carries runs out in parallel, each in a process of its own. */
#ifndef EXPERIMENTS_RUN_POOL_H
#define EXPERIMENTS_RUN_POOL_H

#include "experiments/plan/plan.h"

/* `pending` holds indices of runs. Each outcome goes to the journal as soon as it is known.
 * Returns how many were finished, which is fewer after an error or SIGINT or SIGTERM. */
guint qpf_pool_run(const QpfPlan *plan, const GArray *pending, const char *folder, int journal,
                   int workers, GError **error);

#endif
