/* Putting other solvers on equal terms with qpfree: the same limits, and the same clock. */
#ifndef EXPERIMENTS_PLAN_RIVAL_H
#define EXPERIMENTS_PLAN_RIVAL_H

#include "experiments/plan/plan.h"

/* Makes `variant` the solver that `word` names, with the study's limits before its own words. */
gboolean qpf_rival_set_up(QpfPlan *plan, const QpfIni *ini, const QpfWord *word,
                          QpfVariant *variant, GError **error);

/* An AMPL solver can be timed only as a whole process. If there is one, this gives qpfree's
 * variants a command too, so that they are timed alike. Those that need Python get none. */
void qpf_plan_choose_clock(QpfPlan *plan);

#endif
