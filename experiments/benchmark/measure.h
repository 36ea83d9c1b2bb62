/* Timing one solver on one problem, in a process of its own so that its peak memory is known. */
#ifndef EXPERIMENTS_BENCHMARK_MEASURE_H
#define EXPERIMENTS_BENCHMARK_MEASURE_H

#include "experiments/judge/judge.h"
#include "peers.h"

typedef struct {
    gboolean finished;
    double seconds;          /* the median of the solves, set-up included */
    double callback_seconds; /* in one more solve, with timed callbacks */
    double iterations, megabytes;
    int n, m;
    gboolean maximise;
    QpfJudgement verdict;
} QpfMeasurement;

/* Solves for about `budget` seconds: at least three times, unless one solve takes over ten. */
QpfMeasurement qpf_measure(QpfPeerFunc solve, const char *problem, const QpfOptions *options,
                           double tol, double budget);

/* The median seconds of dsyrk and dpotrf alone on an m × n matrix. */
double qpf_measure_bare(int n, int m);

#endif
