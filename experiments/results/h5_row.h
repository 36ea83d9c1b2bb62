/* A row of the table /runs in results.h5. */
#ifndef EXPERIMENTS_RESULTS_H5_ROW_H
#define EXPERIMENTS_RESULTS_H5_ROW_H

#include "experiments/results/results.h"
#include "io/h5.h"

typedef struct {
    const char *problem, *variant, *status, *message, *trace;
    const char *condition, *version; /* NULL in a file of release 0.1.0 */
    int start, solved;
    double measures[QPF_MEASURES];
} QpfRow;

/* Its HDF5 type, which the caller closes. */
hid_t qpf_row_type(void);

#endif
