/* A way to solve with V. This one eliminates lambda, and factorises H + shift I + J'WJ.
 *
 * The gradient of row i is coefficient[i] times row source[i] of the Jacobian J stacked on the
 * identity, so the vectors "by source" have an entry for each constraint and then each variable. */
#include <qpfree/qpfree.h>
#include <string.h>

typedef struct {
    QpfFactor *factor;
    int m, n, rows;
    const int *source;
    const double *coefficient;
    double *weight, *load, *image, *unused; /* by source */
} State;

/* Runs once for each solve. Memory from qpf_iterate_alloc is freed with the solver. */
static gpointer create(QpfIterate *it, GError **error)
{
    State *self = qpf_iterate_alloc(it, sizeof *self);
    const QpfMatrix *j = qpf_iterate_jacobian(it, &self->source, &self->coefficient),
                    *h = qpf_iterate_hessian(it);
    self->m = qpf_matrix_rows(j);
    self->n = qpf_matrix_columns(j);
    self->rows = qpf_iterate_count(it, QPF_COUNT_ROWS);
    self->weight = qpf_iterate_alloc_vector(it, self->m + self->n);
    self->load = qpf_iterate_alloc_vector(it, self->m + self->n);
    self->image = qpf_iterate_alloc_vector(it, self->m + self->n);
    self->unused = qpf_iterate_alloc_vector(it, self->m);
    self->factor = qpf_factor_new(qpf_factor_suggest(h, j), h, j, error);
    return self;
}

static void destroy(gpointer state)
{
    qpf_factor_free(((State *)state)->factor);
}

/* FALSE if the matrix is not positive definite; a larger shift then follows. */
static gboolean factorise(gpointer state, QpfIterate *it, double shift)
{
    State *self = state;
    const double *xi = qpf_iterate_vector(it, QPF_VECTOR_XI),
                 *diagonal = qpf_iterate_vector(it, QPF_VECTOR_DIAGONAL);
    for (int s = 0; s < self->m + self->n; s++)
        self->weight[s] = s < self->m ? 0 : shift;
    for (int i = 0; i < self->rows; i++)
        self->weight[self->source[i]] -=
            self->coefficient[i] * self->coefficient[i] * xi[i] / diagonal[i];
    return qpf_factor_compute(self->factor, self->weight + self->m, self->weight);
}

/* Solves V (d, lambda) = (top, bottom), and writes the change in each row along d too. */
static void solve(gpointer state, QpfIterate *it, const double *top, const double *bottom,
                  const QpfSolution *out)
{
    State *self = state;
    const double *xi = qpf_iterate_vector(it, QPF_VECTOR_XI),
                 *diagonal = qpf_iterate_vector(it, QPF_VECTOR_DIAGONAL);
    for (int s = 0; s < self->m + self->n; s++)
        self->load[s] = s < self->m ? 0 : top[s - self->m];
    for (int i = 0; i < self->rows; i++)
        self->load[self->source[i]] -= self->coefficient[i] * bottom[i] / diagonal[i];
    qpf_factor_solve(self->factor, self->load + self->m, self->load, out->d, self->unused,
                     self->image);
    memcpy(self->image + self->m, out->d, self->n * sizeof(double));
    for (int i = 0; i < self->rows; i++) {
        out->change[i] = self->coefficient[i] * self->image[self->source[i]];
        out->lambda[i] = (bottom[i] - xi[i] * out->change[i]) / diagonal[i];
    }
}

static const QpfKktSolver strategy = {
    .base = {.size = sizeof(QpfKktSolver),
             .kind = QPF_KIND_KKT_SOLVER,
             .name = "@NAME@",
             .help = "my linear solver",
             .create = create,
             .destroy = destroy},
    .factorise = factorise,
    .solve = solve,
};

static gboolean init(QpfRegistry *registry, GError **error)
{
    return qpf_registry_add_strategy(registry, &strategy.base, error);
}

QPF_PLUGIN(init);
