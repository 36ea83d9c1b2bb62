#ifndef LINALG_MATRIX_H
#define LINALG_MATRIX_H

#include "linalg/memory.h"

#include <qpfree/matrix.h>

/* Up to this order, plain loops beat the cost of entering BLAS or LAPACK. */
enum {
    QPF_SMALL_ORDER = 24
};

struct QpfMatrix {
    QpfMatrixFormat format;
    int rows, columns;
    gboolean symmetric;
    gsize size;
    double *values;
    int *start, *index; /* sparse */
    int rank;           /* low rank */
    double *coefficients;
};

/* Entry (j, j) of a symmetric matrix of any format. */
double qpf_matrix_diagonal(const QpfMatrix *a, int j);

/* Sorts `count` items by key in 0..keys-1, keeping the order of equals. `in` lists the items
 * (NULL: 0, 1, ...) and `out` receives them; `start`, of keys + 1, receives where each key
 * begins. */
void qpf_bucket_sort(int count, const int *key, int keys, const int *in, int *out, int *start);

#endif
