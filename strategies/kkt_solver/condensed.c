/* Eliminating λ from V leaves K = H + shift I + ∇G D ∇Gᵀ with D = diag(ξ / (c − η)). A bound adds
 * to the diagonal of K only, and the two sides of a range share a row of J. */
#include "../builtin.h"

#include <qpfree/factor.h>
#include <string.h>

typedef struct {
    QpfFactor *factor;
    int n, constraints, rows;
    const int *source;
    const double *coefficient;
    double *inverse; /* of c − η */
    /* Over the constraints and then the variables: */
    double *weight, *load, *force, *image;
} Condensed;

static gpointer create(QpfIterate *it, QpfFactorMethod method, GError **error)
{
    Condensed *self = qpf_iterate_alloc(it, sizeof *self);
    const QpfMatrix *jacobian = qpf_iterate_jacobian(it, &self->source, &self->coefficient);
    self->n = qpf_matrix_columns(jacobian);
    self->constraints = qpf_matrix_rows(jacobian);
    self->rows = qpf_iterate_count(it, QPF_COUNT_ROWS);
    self->inverse = qpf_iterate_alloc_vector(it, self->rows);
    double **vectors[] = {&self->weight, &self->load, &self->force, &self->image};
    for (gsize i = 0; i < G_N_ELEMENTS(vectors); i++)
        *vectors[i] = qpf_iterate_alloc_vector(it, self->constraints + self->n);
    self->factor = qpf_factor_new(method, qpf_iterate_hessian(it), jacobian, error);
    return self;
}

static gpointer create_dense(QpfIterate *it, GError **error)
{
    return create(it, QPF_FACTOR_DENSE, error);
}

static gpointer create_sparse(QpfIterate *it, GError **error)
{
    return create(it, QPF_FACTOR_SPARSE, error);
}

static void destroy(gpointer state)
{
    qpf_factor_free(((Condensed *)state)->factor);
}

static gboolean factorise(gpointer state, QpfIterate *it, double shift)
{
    const Condensed *self = state;
    const double *xi = qpf_iterate_vector(it, QPF_VECTOR_XI),
                 *diagonal = qpf_iterate_vector(it, QPF_VECTOR_DIAGONAL);
    for (int s = 0; s < self->constraints + self->n; s++)
        self->weight[s] = s < self->constraints ? 0 : shift;
    for (int i = 0; i < self->rows; i++) {
        self->inverse[i] = -1 / diagonal[i];
        self->weight[self->source[i]] +=
            self->coefficient[i] * self->coefficient[i] * xi[i] * self->inverse[i];
    }
    return qpf_factor_compute(self->factor, self->weight + self->constraints, self->weight);
}

static void solve(gpointer state, QpfIterate *it, const double *top, const double *bottom,
                  const QpfSolution *out)
{
    const Condensed *self = state;
    const double *xi = qpf_iterate_vector(it, QPF_VECTOR_XI), *coefficient = self->coefficient;
    int m = self->constraints;
    memset(self->load, 0, m * sizeof *self->load);
    memcpy(self->load + m, top, self->n * sizeof *top);
    for (int i = 0; i < self->rows; i++)
        self->load[self->source[i]] += coefficient[i] * bottom[i] * self->inverse[i];
    qpf_factor_solve(self->factor, self->load + m, self->load, out->d, self->force, self->image);

    for (int i = 0; i < self->rows; i++) {
        int s = self->source[i];
        out->change[i] = coefficient[i] * (s < m ? self->image[s] : out->d[s - m]);
        out->lambda[i] = (xi[i] * out->change[i] - bottom[i]) * self->inverse[i];
        /* That difference cancels in a heavy row. The factor's own multiplier does not, and each
         * side of a range takes its share of the discrepancy. */
        if (s < m && self->weight[s] > 1e4)
            out->lambda[i] += coefficient[i] * xi[i] * self->inverse[i] / self->weight[s] *
                              (self->force[s] - (self->weight[s] * self->image[s] - self->load[s]));
    }
}

static const char *choose(const QpfIterate *it)
{
    QpfFactorMethod method =
        qpf_factor_suggest(qpf_iterate_hessian(it), qpf_iterate_jacobian(it, NULL, NULL));
    return method == QPF_FACTOR_DENSE ? "dense" : "sparse";
}

const QpfKktSolver qpf_kkt_solver_auto = {
    .base = {.size = sizeof(QpfKktSolver),
             .kind = QPF_KIND_KKT_SOLVER,
             .name = "auto",
             .help = "dense or sparse, by size and structure",
             .choose = choose},
};

const QpfKktSolver qpf_kkt_solver_dense = {
    .base = {.size = sizeof(QpfKktSolver),
             .kind = QPF_KIND_KKT_SOLVER,
             .name = "dense",
             .help = "Cholesky of the condensed n by n matrix, by LAPACK",
             .create = create_dense,
             .destroy = destroy},
    .factorise = factorise,
    .solve = solve,
};

const QpfKktSolver qpf_kkt_solver_sparse = {
    .base = {.size = sizeof(QpfKktSolver),
             .kind = QPF_KIND_KKT_SOLVER,
             .name = "sparse",
             .help = "Cholesky of the condensed matrix, by CHOLMOD",
             .create = create_sparse,
             .destroy = destroy},
    .factorise = factorise,
    .solve = solve,
};
