/* A problem as the solver is given it under a condition. The judge sees only the true one. */
#ifndef EXPERIMENTS_RUN_RESTATE_H
#define EXPERIMENTS_RUN_RESTATE_H

#include "core/model/problem.h"
#include "experiments/plan/condition.h"

/* Moves the start until it violates an inequality, or failing that a bound. One that is outside
 * already, or has nothing to violate, stays. */
void qpf_restate_start(QpfProblem *problem, guint32 seed);

/* It borrows `problem`. The caller owns it. */
QpfProblem *qpf_restate(const QpfProblem *problem, const QpfCondition *condition, guint32 seed);

/* Carries a point and its multipliers back to the true problem's units. */
void qpf_restated_to_true(const QpfProblem *restated, double *x, double *multipliers);

#endif
