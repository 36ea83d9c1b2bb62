#ifndef IO_TRACE_RESUME_H
#define IO_TRACE_RESUME_H

#include "core/run/solver.h"

#include <qpfree/trace.h>

/* Whether the trace records this problem, as far as that is known without evaluating it. */
gboolean qpf_trace_is_of(QpfTrace *trace, const QpfProblem *problem);

/* A solver that stands where the trace's run stood at iteration resume.at, with that run's options
 * under the `given` ones. */
QpfSolver *qpf_trace_resume(QpfTrace *trace, QpfProblem *problem, const QpfOptions *given,
                            GError **error);

#endif
