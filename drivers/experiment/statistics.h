#ifndef DRIVERS_EXPERIMENT_STATISTICS_H
#define DRIVERS_EXPERIMENT_STATISTICS_H

#include "drivers/experiment/results.h"

/* A variant's cost over the baseline's, where both solved; NaN if they never did. */
typedef struct {
    double mean;      /* geometric */
    double low, high; /* a 95% percentile bootstrap interval */
} QpfRatio;

/* The bootstrap resamples problems, since the starts of one are not independent. */
QpfRatio qpf_ratio_to_baseline(const QpfResults *results, int variant, QpfMeasure measure);

int qpf_count_solved(const QpfResults *results, int variant);

/* The variants in the order of their merit: the baseline, then by runs solved and by evaluations.
 * The caller frees the list. */
int *qpf_rank_variants(const QpfResults *results);

/* For each instance, what a profile divides a cost by: for a performance profile the least cost of
 * any variant; for a data profile an iteration, n + 1 evaluations or a millisecond. The caller
 * frees it. */
double *qpf_profile_units(const QpfResults *results, QpfMeasure measure, gboolean performance);

/* A variant's costs in those units, ascending; returns how many there are. */
int qpf_profile(const QpfResults *results, int variant, QpfMeasure measure, const double *units,
                double *out);

#endif
