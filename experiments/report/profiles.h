/* A study's plots. */
#ifndef EXPERIMENTS_REPORT_PROFILES_H
#define EXPERIMENTS_REPORT_PROFILES_H

#include "experiments/results/results.h"
#include "io/report/plot.h"

/* No more variants than this are drawn. */
enum {
    QPF_MOST_PROFILED = 12
};

void qpf_plot_results(const QpfResults *results, QpfPlotSink sink);

#endif
