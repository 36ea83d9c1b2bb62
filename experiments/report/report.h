/* Writing a study's report.html and its exports. */
#ifndef EXPERIMENTS_REPORT_REPORT_H
#define EXPERIMENTS_REPORT_REPORT_H

#include "experiments/results/results.h"

gboolean qpf_results_write_report(const QpfResults *results, const char *folder, GError **error);

#endif
