/* results.csv and results.h5. Each is written under another name first, a block at a time. */
#ifndef EXPERIMENTS_RESULTS_WRITER_H
#define EXPERIMENTS_RESULTS_WRITER_H

#include "experiments/results/results.h"

gboolean qpf_results_write_csv(const QpfResults *results, const char *folder, GError **error);
gboolean qpf_results_write_h5(const QpfResults *results, const char *folder, GError **error);

#endif
