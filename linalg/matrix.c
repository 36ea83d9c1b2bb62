#include "linalg/matrix.h"

#include <cblas.h>
#include <math.h>
#include <string.h>

enum {
    LONG_LIST = 1000
};

static QpfMatrix *matrix_new(QpfMatrixFormat format, int rows, int columns, gboolean symmetric)
{
    QpfMatrix *a = g_new(QpfMatrix, 1);
    *a = (QpfMatrix){.format = format, .rows = rows, .columns = columns, .symmetric = symmetric};
    return a;
}

static QpfMatrix *with_values(QpfMatrix *a, gsize size)
{
    a->size = size;
    a->values = QPF_NEW_LARGE(double, size + 1);
    return a;
}

QpfMatrix *qpf_matrix_new_dense(int rows, int columns, gboolean symmetric, GError **error)
{
    if (!qpf_memory_check(8.0 * rows * columns, symmetric ? "a dense Hessian" : "a dense Jacobian",
                          symmetric ? "use hessian=lbfgs, or hessian=exact with a sparse Hessian"
                                    : "give the problem a Jacobian pattern",
                          error))
        return NULL;
    return with_values(matrix_new(QPF_MATRIX_DENSE, rows, columns, symmetric),
                       (gsize)rows * columns);
}

void qpf_bucket_sort(int count, const int *key, int keys, const int *in, int *out, int *start)
{
    memset(start, 0, (keys + 1) * sizeof *start);
    for (int k = 0; k < count; k++)
        start[key[k]]++;
    for (int i = 0; i < keys; i++)
        start[i + 1] += start[i];
    for (int k = count - 1; k >= 0; k--) {
        int item = in ? in[k] : k;
        out[--start[key[item]]] = item;
    }
}

QpfMatrix *qpf_matrix_new_sparse(int rows, int columns, gboolean symmetric, int count,
                                 const int *row, const int *column, int *slot)
{
    int total = count + (symmetric ? rows : 0);
    g_autofree int *work = QPF_NEW_LARGE(int, 4 * (gsize)total + MAX(rows, columns) + 1);
    int *i = work, *j = i + total, *by_column = j + total, *order = by_column + total;
    for (int k = 0; k < count; k++) {
        gboolean fold = symmetric && column[k] > row[k];
        i[k] = fold ? column[k] : row[k];
        j[k] = fold ? row[k] : column[k];
    }
    for (int k = count; k < total; k++)
        i[k] = j[k] = k - count;
    int *first = order + total;
    qpf_bucket_sort(total, j, columns, NULL, by_column, first);
    qpf_bucket_sort(total, i, rows, by_column, order, first);

    QpfMatrix *a = matrix_new(QPF_MATRIX_SPARSE, rows, columns, symmetric);
    a->start = QPF_NEW_LARGE(int, rows + 1);
    a->index = QPF_NEW_LARGE(int, total + 1);
    int size = 0;
    for (int r = 0; r < rows; r++) {
        for (int p = first[r]; p < first[r + 1]; p++) {
            int k = order[p];
            if (size == a->start[r] || a->index[size - 1] != j[k])
                a->index[size++] = j[k];
            if (slot && k < count)
                slot[k] = size - 1;
        }
        a->start[r + 1] = size;
    }
    return with_values(a, size);
}

QpfMatrix *qpf_matrix_new_low_rank(int n, int rank)
{
    QpfMatrix *a = matrix_new(QPF_MATRIX_LOW_RANK, n, n, TRUE);
    a->rank = rank;
    a->coefficients = QPF_NEW_LARGE(double, rank + 1);
    a->coefficients[rank] = 1;
    return with_values(a, (gsize)rank * n);
}

void qpf_matrix_free(QpfMatrix *matrix)
{
    if (!matrix)
        return;
    g_free(matrix->values);
    g_free(matrix->start);
    g_free(matrix->index);
    g_free(matrix->coefficients);
    g_free(matrix);
}

QpfMatrixFormat qpf_matrix_format(const QpfMatrix *matrix)
{
    return matrix->format;
}

int qpf_matrix_rows(const QpfMatrix *matrix)
{
    return matrix->rows;
}

int qpf_matrix_columns(const QpfMatrix *matrix)
{
    return matrix->columns;
}

gsize qpf_matrix_size(const QpfMatrix *matrix)
{
    return matrix->size;
}

double *qpf_matrix_values(QpfMatrix *matrix)
{
    return matrix->values;
}

double *qpf_matrix_coefficients(QpfMatrix *matrix)
{
    return matrix->coefficients;
}

int qpf_matrix_row(const QpfMatrix *matrix, int row, const double **values, const int **columns)
{
    if (matrix->format == QPF_MATRIX_SPARSE) {
        *values = matrix->values + matrix->start[row];
        *columns = matrix->index + matrix->start[row];
        return matrix->start[row + 1] - matrix->start[row];
    }
    *values = matrix->values + (gsize)row * matrix->columns;
    *columns = NULL;
    return matrix->symmetric ? row + 1 : matrix->columns;
}

static gboolean worth_blas(const QpfMatrix *a)
{
    return a->size > (gsize)QPF_SMALL_ORDER * QPF_SMALL_ORDER;
}

static void apply_dense(const QpfMatrix *a, const double *x, double *y)
{
    int n = a->columns;
    if (worth_blas(a) && a->symmetric) {
        cblas_dsymv(CblasRowMajor, CblasLower, n, 1, a->values, n, x, 1, 0, y, 1);
    } else if (worth_blas(a)) {
        cblas_dgemv(CblasRowMajor, CblasNoTrans, a->rows, n, 1, a->values, n, x, 1, 0, y, 1);
    } else {
        for (int i = 0; i < a->rows; i++) {
            const double *row = a->values + (gsize)i * n;
            y[i] = qpf_dot(a->symmetric ? i + 1 : n, row, x);
            if (a->symmetric)
                qpf_axpy(i, x[i], row, y);
        }
    }
}

static void apply_sparse(const QpfMatrix *a, const double *x, double *y)
{
    for (int i = 0; i < a->rows; i++) {
        double sum = 0;
        for (int p = a->start[i]; p < a->start[i + 1]; p++)
            sum += a->values[p] * x[a->index[p]];
        y[i] = sum;
        /* The diagonal is the last entry of a symmetric row. */
        for (int p = a->start[i]; a->symmetric && p < a->start[i + 1] - 1; p++)
            y[a->index[p]] += a->values[p] * x[i];
    }
}

static void apply_low_rank(const QpfMatrix *a, const double *x, double *y)
{
    int n = a->rows;
    for (int i = 0; i < n; i++)
        y[i] = a->coefficients[a->rank] * x[i];
    for (int k = 0; k < a->rank; k++) {
        const double *u = a->values + (gsize)k * n;
        if (a->coefficients[k] != 0)
            qpf_axpy(n, a->coefficients[k] * qpf_dot(n, u, x), u, y);
    }
}

void qpf_matrix_apply(const QpfMatrix *matrix, const double *x, double *y)
{
    if (matrix->format == QPF_MATRIX_DENSE)
        apply_dense(matrix, x, y);
    else if (matrix->format == QPF_MATRIX_SPARSE)
        apply_sparse(matrix, x, y);
    else
        apply_low_rank(matrix, x, y);
}

void qpf_matrix_apply_absolute(const QpfMatrix *matrix, const double *x, double *y)
{
    for (int i = 0; i < matrix->rows; i++) {
        const double *values;
        const int *columns;
        int length = qpf_matrix_row(matrix, i, &values, &columns), p = 0;
        double sum[4] = {0};
        for (; !columns && p + 4 <= length; p += 4)
            for (int k = 0; k < 4; k++)
                sum[k] += fabs(values[p + k]) * x[p + k];
        for (; p < length; p++)
            sum[0] += fabs(values[p]) * x[columns ? columns[p] : p];
        y[i] = (sum[0] + sum[1]) + (sum[2] + sum[3]);
        for (p = 0; matrix->symmetric && p < length - 1; p++)
            y[columns ? columns[p] : p] += fabs(values[p]) * x[i];
    }
}

/* With a working set, most multipliers of a long list are 0, and their rows need not be read. */
static gboolean is_mostly_zero(int count, const double *x)
{
    int filled = 0;
    for (int i = 0; i < count; i++)
        filled += x[i] != 0;
    return filled == 0 || (count >= LONG_LIST && filled < count / 4);
}

void qpf_matrix_add_transposed(const QpfMatrix *matrix, const double *x, double *y)
{
    const QpfMatrix *a = matrix;
    int n = a->columns;
    if (a->format == QPF_MATRIX_SPARSE) {
        for (int i = 0; i < a->rows; i++) {
            double factor = x[i];
            for (int p = a->start[i]; factor != 0 && p < a->start[i + 1]; p++)
                y[a->index[p]] += a->values[p] * factor;
        }
    } else if (!worth_blas(a)) {
        for (int i = 0; i < a->rows; i++)
            qpf_axpy(n, x[i], a->values + (gsize)i * n, y);
    } else if (is_mostly_zero(a->rows, x)) {
        for (int i = 0; i < a->rows; i++)
            if (x[i] != 0)
                qpf_axpy(n, x[i], a->values + (gsize)i * n, y);
    } else {
        cblas_dgemv(CblasRowMajor, CblasTrans, a->rows, n, 1, a->values, n, x, 1, 1, y, 1);
    }
}

static void add_lower_outer(int n, double alpha, const double *u, double *out, int stride)
{
    for (int i = 0; i < n; i++)
        qpf_axpy(i + 1, alpha * u[i], u, out + (gsize)i * stride);
}

void qpf_matrix_add_outer(QpfMatrix *matrix, double alpha, const double *u)
{
    add_lower_outer(matrix->rows, alpha, u, matrix->values, matrix->columns);
}

void qpf_matrix_set_identity(QpfMatrix *matrix, double alpha)
{
    memset(matrix->values, 0, matrix->size * sizeof *matrix->values);
    for (int i = 0; i < matrix->rows; i++)
        matrix->values[(gsize)i * matrix->columns + i] = alpha;
}

void qpf_matrix_expand_lower(const QpfMatrix *matrix, double *out, int stride)
{
    const QpfMatrix *a = matrix;
    int n = a->rows;
    for (int i = 0; i < n; i++) {
        double *row = out + (gsize)i * stride;
        if (a->format == QPF_MATRIX_DENSE) {
            memcpy(row, a->values + (gsize)i * n, (i + 1) * sizeof *row);
            continue;
        }
        memset(row, 0, (i + 1) * sizeof *row);
        if (a->format == QPF_MATRIX_LOW_RANK)
            row[i] = a->coefficients[a->rank];
        else
            for (int p = a->start[i]; p < a->start[i + 1]; p++)
                row[a->index[p]] = a->values[p];
    }
    for (int k = 0; k < a->rank; k++)
        add_lower_outer(n, a->coefficients[k], a->values + (gsize)k * n, out, stride);
}

double qpf_matrix_diagonal(const QpfMatrix *a, int j)
{
    if (a->format != QPF_MATRIX_LOW_RANK)
        return a->values[a->start ? (gsize)a->start[j + 1] - 1 : j * ((gsize)a->rows + 1)];
    double entry = a->coefficients[a->rank];
    for (int k = 0; k < a->rank; k++) {
        double u = a->values[(gsize)k * a->rows + j];
        entry += a->coefficients[k] * u * u;
    }
    return entry;
}
