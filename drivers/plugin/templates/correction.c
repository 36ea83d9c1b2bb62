/* A correction bends the search into the arc x + t d + t^2 correction. This one looks ahead to
 * x + d, and solves with the factor of V for the curvature that it finds there. */
#include <qpfree/qpfree.h>

typedef struct {
    double *x, *bottom;
    QpfSolution solution;
} State;

/* Runs once for each solve. Memory from qpf_iterate_alloc is freed with the solver. */
static gpointer create(QpfIterate *it, GError **error)
{
    (void)error;
    State *self = qpf_iterate_alloc(it, sizeof *self);
    self->x = qpf_iterate_alloc_vector(it, qpf_iterate_count(it, QPF_COUNT_VARIABLES));
    self->bottom = qpf_iterate_alloc_vector(it, qpf_iterate_count(it, QPF_COUNT_ROWS));
    self->solution = qpf_iterate_alloc_solution(it);
    return self;
}

/* Runs before each line search. The correction arrives zeroed. */
static void compute(gpointer state, QpfIterate *it, double *correction)
{
    State *self = state;
    int n = qpf_iterate_count(it, QPF_COUNT_VARIABLES);
    const QpfSolution *direction = qpf_iterate_direction(it);
    for (int j = 0; j < n; j++)
        self->x[j] = qpf_iterate_vector(it, QPF_VECTOR_X)[j] + direction->d[j];
    if (qpf_iterate_try_point(it, self->x) == QPF_TRIAL_UNDEFINED)
        return;

    const double *g = qpf_iterate_vector(it, QPF_VECTOR_G),
                 *xi = qpf_iterate_vector(it, QPF_VECTOR_XI);
    const double *ahead = qpf_iterate_vector(it, QPF_VECTOR_TRIAL_G);
    for (int i = 0; i < qpf_iterate_count(it, QPF_COUNT_ROWS); i++)
        self->bottom[i] = -xi[i] * (ahead[i] - g[i] - direction->change[i]);
    qpf_iterate_solve(it, NULL, self->bottom, &self->solution);
    if (qpf_norm(n, self->solution.d) < qpf_norm(n, direction->d))
        qpf_axpy(n, 1, self->solution.d, correction);
}

static const QpfCorrection strategy = {
    .base = {.size = sizeof(QpfCorrection),
             .kind = QPF_KIND_CORRECTION,
             .name = "@NAME@",
             .help = "my correction",
             .create = create},
    .compute = compute,
};

static gboolean init(QpfRegistry *registry, GError **error)
{
    return qpf_registry_add_strategy(registry, &strategy.base, error);
}

QPF_PLUGIN(init);
