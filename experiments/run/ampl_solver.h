/* Running another solver through the AMPL protocol. */
#ifndef EXPERIMENTS_RUN_AMPL_SOLVER_H
#define EXPERIMENTS_RUN_AMPL_SOLVER_H

#include "experiments/run/outcome.h"

/* Has the variant's AMPL solver solve the problem from its start. Fills the status and the counts,
 * and on success x and y; y is NaN if there were no multipliers. */
gboolean qpf_run_external(const QpfRun *run, const QpfProblem *problem, const char *scratch,
                          double *x, double *y, QpfOutcome *outcome);

#endif
