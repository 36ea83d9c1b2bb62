/* The whole of V^k by LU, as a reference. LU cannot tell whether H^k needs a shift, so the dense
 * strategy is asked that. */
#include "../builtin.h"

#include <lapacke.h>
#include <math.h>
#include <string.h>

typedef struct {
    gpointer dense;
    int n, rows, order;
    double *v; /* by rows */
    double *gradients, *row_scale, *x;
    int *pivots;
} Lu;

static gpointer create(QpfIterate *it, GError **error)
{
    Lu *self = qpf_iterate_alloc(it, sizeof *self);
    self->n = qpf_iterate_count(it, QPF_COUNT_VARIABLES);
    self->rows = qpf_iterate_count(it, QPF_COUNT_ROWS);
    self->order = self->n + self->rows;
    if (!qpf_memory_check(16.0 * self->order * self->order, "the full matrix V",
                          "use kkt_solver=sparse", error))
        return NULL;
    self->v = qpf_iterate_alloc_vector(it, (gsize)self->order * self->order);
    self->gradients = qpf_iterate_alloc_vector(it, (gsize)self->rows * self->n);
    self->row_scale = qpf_iterate_alloc_vector(it, self->rows);
    self->x = qpf_iterate_alloc_vector(it, self->order);
    self->pivots = qpf_iterate_alloc(it, self->order * sizeof(int));
    self->dense = qpf_kkt_solver_dense.base.create(it, error);
    return self;
}

static void destroy(gpointer state)
{
    qpf_kkt_solver_dense.base.destroy(((Lu *)state)->dense);
}

static void gather_gradients(const Lu *self, const QpfIterate *it)
{
    const int *source;
    const double *coefficient;
    const QpfMatrix *jacobian = qpf_iterate_jacobian(it, &source, &coefficient);
    memset(self->gradients, 0, (gsize)self->rows * self->n * sizeof(double));
    for (int i = 0; i < self->rows; i++) {
        double *row = self->gradients + (gsize)i * self->n;
        int variable = source[i] - qpf_matrix_rows(jacobian);
        const double *values;
        const int *columns;
        int length = variable < 0 ? qpf_matrix_row(jacobian, source[i], &values, &columns) : 0;
        for (int p = 0; p < length; p++)
            row[columns ? columns[p] : p] = coefficient[i] * values[p];
        if (variable >= 0)
            row[variable] = coefficient[i];
    }
}

static gboolean factorise(gpointer state, QpfIterate *it, double shift)
{
    const Lu *self = state;
    if (!qpf_kkt_solver_dense.factorise(self->dense, it, shift))
        return FALSE;
    const double *xi = qpf_iterate_vector(it, QPF_VECTOR_XI),
                 *diagonal = qpf_iterate_vector(it, QPF_VECTOR_DIAGONAL);
    gsize n = self->n, order = self->order;
    double *v = self->v;
    memset(v, 0, order * order * sizeof *v);
    qpf_matrix_expand_lower(qpf_iterate_hessian(it), v, self->order);
    for (gsize i = 0; i < n; i++) {
        v[i * order + i] += shift;
        for (gsize j = 0; j < i; j++)
            v[j * order + i] = v[i * order + j];
    }
    gather_gradients(self, it);
    for (gsize i = 0; i < (gsize)self->rows; i++) {
        self->row_scale[i] = 1 / (xi[i] - diagonal[i]);
        for (gsize j = 0; j < n; j++) {
            v[j * order + n + i] = self->gradients[i * n + j];
            v[(n + i) * order + j] = self->row_scale[i] * xi[i] * self->gradients[i * n + j];
        }
        v[(n + i) * (order + 1)] = self->row_scale[i] * diagonal[i];
    }
    /* LAPACK sees the transpose. */
    return LAPACKE_dgetrf_work(LAPACK_COL_MAJOR, self->order, self->order, v, self->order,
                               self->pivots) == 0;
}

static void solve(gpointer state, QpfIterate *it, const double *top, const double *bottom,
                  const QpfSolution *out)
{
    (void)it;
    const Lu *self = state;
    memcpy(self->x, top, self->n * sizeof *top);
    for (int i = 0; i < self->rows; i++)
        self->x[self->n + i] = self->row_scale[i] * bottom[i];
    LAPACKE_dgetrs_work(LAPACK_COL_MAJOR, 'T', self->order, 1, self->v, self->order, self->pivots,
                        self->x, self->order);
    memcpy(out->d, self->x, self->n * sizeof *top);
    memcpy(out->lambda, self->x + self->n, self->rows * sizeof *top);
    for (int i = 0; i < self->rows; i++)
        out->change[i] = qpf_dot(self->n, self->gradients + (gsize)i * self->n, out->d);
}

const QpfKktSolver qpf_kkt_solver_lu = {
    .base = {.size = sizeof(QpfKktSolver),
             .kind = QPF_KIND_KKT_SOLVER,
             .name = "lu",
             .help = "LU of the whole of V, as a reference",
             .create = create,
             .destroy = destroy},
    .factorise = factorise,
    .solve = solve,
};
