/* Counts what another solver asks of a problem. */
#ifndef EXPERIMENTS_RUN_CALL_COUNTER_H
#define EXPERIMENTS_RUN_CALL_COUNTER_H

#include "core/model/problem.h"

typedef struct {
    double objectives, constraints; /* calls of each */
    double outside; /* points beyond a bound or an inequality at which f or a derivative of it was
                       asked for */
    double seconds; /* spent on finding that out */
} QpfTally;

/* The same problem, counted in `tally`. It borrows both, and the caller owns it. */
QpfProblem *qpf_tally_watch(const QpfProblem *problem, QpfTally *tally);

#endif
