/* An acceptance strategy defines the merit function, and says whether a trial point is good enough.
 * This one is Armijo's test on f + penalty * sum |h_i|, with a penalty that never falls. */
#include <math.h>
#include <qpfree/qpfree.h>

typedef struct {
    int n, m, rows; /* the equalities h are rows m to rows - 1 */
    double theta, margin;
} State;

/* Runs once for each solve. Memory from qpf_iterate_alloc is freed with the solver. */
static gpointer create(QpfIterate *it, GError **error)
{
    (void)error;
    State *self = qpf_iterate_alloc(it, sizeof *self);
    *self = (State){qpf_iterate_count(it, QPF_COUNT_VARIABLES),
                    qpf_iterate_count(it, QPF_COUNT_INEQUALITIES),
                    qpf_iterate_count(it, QPF_COUNT_ROWS), qpf_iterate_option(it, "theta"),
                    qpf_iterate_option(it, "acceptance.margin")};
    return self;
}

static double penalty(gpointer state, QpfIterate *it, const QpfSolution *solution)
{
    const State *self = state;
    return fmax(qpf_iterate_scalar(it, QPF_SCALAR_PENALTY),
                self->margin * qpf_norm_max(self->rows - self->m, solution->lambda + self->m));
}

static double merit(gpointer state, const QpfIterate *it, double f, const double *g)
{
    const State *self = state;
    for (int i = self->m; i < self->rows; i++)
        f += qpf_iterate_scalar(it, QPF_SCALAR_PENALTY) * fabs(g[i]);
    return f;
}

static double slope(gpointer state, const QpfIterate *it, const QpfSolution *solution)
{
    const State *self = state;
    const double *g = qpf_iterate_vector(it, QPF_VECTOR_G);
    double sum = qpf_dot(self->n, qpf_iterate_vector(it, QPF_VECTOR_GRADIENT), solution->d);
    for (int i = self->m; i < self->rows; i++)
        sum += qpf_iterate_scalar(it, QPF_SCALAR_PENALTY) *
               (fabs(g[i] + solution->change[i]) - fabs(g[i]));
    return sum;
}

static gboolean accepts(gpointer state, QpfIterate *it, double t, double rise)
{
    const State *self = state;
    double change = qpf_iterate_trial_merit(it) - qpf_iterate_scalar(it, QPF_SCALAR_MERIT);
    return change <= rise + qpf_iterate_scalar(it, QPF_SCALAR_NOISE) +
                         self->theta * t * qpf_iterate_scalar(it, QPF_SCALAR_SLOPE);
}

/* Name, type, default, range and help. This one is set as acceptance.margin=10. */
static const QpfOptionSpec options[] = {
    {"margin", QPF_OPTION_REAL, 2, 1, 1e6, "the penalty over the largest multiplier", NULL},
    {0},
};

static const QpfAcceptance strategy = {
    .base = {.size = sizeof(QpfAcceptance),
             .kind = QPF_KIND_ACCEPTANCE,
             .name = "@NAME@",
             .help = "my test of a trial point",
             .options = options,
             .create = create},
    .penalty = penalty,
    .merit = merit,
    .slope = slope,
    .accepts = accepts,
};

static gboolean init(QpfRegistry *registry, GError **error)
{
    return qpf_registry_add_strategy(registry, &strategy.base, error);
}

QPF_PLUGIN(init);
