/* The problems of a study, from its file's names, sets and globs. */
#ifndef EXPERIMENTS_PLAN_SELECTION_H
#define EXPERIMENTS_PLAN_SELECTION_H

#include "experiments/plan/plan.h"

gboolean qpf_plan_add_problems(QpfPlan *plan, const QpfIni *ini, GError **error);

#endif
