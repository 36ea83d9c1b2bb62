/* The check that a strategy's `archive` holds all of its state. */
#ifndef DRIVERS_PLUGIN_CHECK_RESUME_H
#define DRIVERS_PLUGIN_CHECK_RESUME_H

#include <qpfree/solver.h>

/* Resumes the run from several of its iterations, and expects the same end as `whole`. */
void qpf_check_resume(QpfProblem *problem, const QpfOptions *options, const QpfResult *whole);

#endif
