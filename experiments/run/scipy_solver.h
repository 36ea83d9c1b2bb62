/* One of SciPy's solvers as a variant. */
#ifndef EXPERIMENTS_RUN_SCIPY_SOLVER_H
#define EXPERIMENTS_RUN_SCIPY_SOLVER_H

#include "experiments/run/outcome.h"

/* Writes its point and multipliers. FALSE if it returned none; `outcome` is filled either way. */
gboolean qpf_run_scipy(const QpfRun *run, const QpfProblem *problem, double *x, double *y,
                       QpfOutcome *outcome);

#endif
