#include "diagonal.h"

#include <math.h>

/* A scaled equality whose squared gradient is less is regularised as if it were this. */
static const double LEAST_SQUARE = 1e-6;

gpointer qpf_diagonal_new(QpfIterate *it, gsize size)
{
    QpfDiagonal *self = qpf_iterate_alloc(it, size);
    self->m = qpf_iterate_count(it, QPF_COUNT_INEQUALITIES);
    self->rows = qpf_iterate_count(it, QPF_COUNT_ROWS);
    self->c1 = qpf_iterate_option(it, "c1");
    self->nu = qpf_iterate_option(it, "nu");
    self->equalities = qpf_iterate_option(it, "regularisation.equalities");
    self->elastic = qpf_iterate_option(it, "regularisation.elastic");
    return self;
}

void qpf_diagonal_write(gpointer state, QpfIterate *it, int attempt, double *c)
{
    QpfDiagonal *self = state;
    if (attempt > 0)
        return;
    if (self->c1 > 0) {
        const double *xi = qpf_iterate_vector(it, QPF_VECTOR_XI),
                     *eta = qpf_iterate_vector(it, QPF_VECTOR_ETA);
        double phi = qpf_iterate_phi(it, qpf_iterate_vector(it, QPF_VECTOR_ESTIMATE));
        self->c_bar = self->c1 * fmin(1, pow(phi, self->nu));
        for (int i = 0; i < self->m; i++)
            c[i] = xi[i] >= -eta[i] ? self->c_bar : 0;
    }
    /* A short last step shows that the linearised equalities cannot be met nearby. With c ∝ |h|,
     * the step meets them only in least squares, and the multipliers change by a bounded amount. */
    double left = fmax(1 - qpf_iterate_scalar(it, QPF_SCALAR_STEP_LENGTH), 0),
           h = qpf_norm_max(self->rows - self->m, qpf_iterate_vector(it, QPF_VECTOR_G) + self->m),
           share = fmax(self->equalities, self->elastic * left * left * fmin(h, 1));
    const int *source;
    const double *coefficient;
    const QpfMatrix *jacobian = qpf_iterate_jacobian(it, &source, &coefficient);
    for (int i = self->m; i < self->rows; i++) {
        const double *values;
        const int *columns;
        int length = qpf_matrix_row(jacobian, source[i], &values, &columns);
        double square = coefficient[i] * coefficient[i] * qpf_dot(length, values, values);
        c[i] = share * CLAMP(square, LEAST_SQUARE, 1);
    }
}
