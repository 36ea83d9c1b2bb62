/* The variants of an experiment file: the baseline, named ones, a grid and one factor at a time. */
#ifndef EXPERIMENTS_PLAN_DESIGN_H
#define EXPERIMENTS_PLAN_DESIGN_H

#include "experiments/plan/plan.h"

gboolean qpf_plan_add_variants(QpfPlan *plan, const QpfIni *ini, GError **error);

#endif
