/* The tables of a study's report. The caller frees each. */
#ifndef DRIVERS_EXPERIMENT_SUMMARY_H
#define DRIVERS_EXPERIMENT_SUMMARY_H

#include "drivers/experiment/results.h"
#include "io/report/grid.h"

/* Some of the variants: all in the file's order if they are few, or else the baseline and the best.
 */
typedef struct {
    int count;
    int *variants;
} QpfSelection;

/* The caller frees `variants`. */
QpfSelection qpf_select_variants(const QpfResults *results, int most);

/* Each against the baseline; `brief` leaves out all but evaluations, for a terminal. */
QpfGrid *qpf_grid_variants(const QpfResults *results, QpfSelection shown, gboolean brief);

/* The names of the instances that each gained and lost. */
QpfGrid *qpf_grid_changes(const QpfResults *results, QpfSelection shown);

/* Each level of each factor of the grid, over all the others. */
QpfGrid *qpf_grid_factors(const QpfResults *results);

QpfGrid *qpf_grid_problems(const QpfResults *results, QpfSelection shown, int most_rows);
QpfGrid *qpf_grid_failures(const QpfResults *results);

#endif
