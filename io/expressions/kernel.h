/* Runs a batch's program. */
#ifndef IO_EXPRESSIONS_KERNEL_H
#define IO_EXPRESSIONS_KERNEL_H

#include "io/expressions/batch.h"

/* `values` is by slot, and `scratch` has QPF_BLOCK entries for each temporary. An element's results
 * are the same on any processor and with any number of threads. */
void qpf_batch_run(const QpfBatch *batch, QpfStage stage, const double *values, double *scratch,
                   int threads);

#endif
