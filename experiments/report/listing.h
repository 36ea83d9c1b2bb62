/* The tables that list a study's runs. The caller frees each. */
#ifndef EXPERIMENTS_REPORT_LISTING_H
#define EXPERIMENTS_REPORT_LISTING_H

#include "experiments/report/comparison.h"

QpfGrid *qpf_grid_problems(const QpfResults *results, QpfSelection shown, int most_rows);
QpfGrid *qpf_grid_objectives(const QpfResults *results, QpfSelection shown, int most_rows);
QpfGrid *qpf_grid_failures(const QpfResults *results);
QpfGrid *qpf_grid_solvers(const QpfResults *results, QpfSelection shown);

#endif
