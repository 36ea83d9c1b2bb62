/* A direction, made from solves with the factor of V. This one adds to the predictor of system (3)
 * a fixed share of centring, but no more than keeps half of its descent. */
#include <qpfree/qpfree.h>

typedef struct {
    double sigma, *bottom;
    QpfSolution centring;
} State;

/* Runs once for each solve. Memory from qpf_iterate_alloc is freed with the solver. */
static gpointer create(QpfIterate *it, GError **error)
{
    (void)error;
    State *self = qpf_iterate_alloc(it, sizeof *self);
    self->sigma = qpf_iterate_option(it, "direction.sigma");
    self->bottom = qpf_iterate_alloc_vector(it, qpf_iterate_count(it, QPF_COUNT_ROWS));
    self->centring = qpf_iterate_alloc_solution(it);
    return self;
}

/* Writes a descent direction, and returns the weight that the trace records as rho. */
static double compute(gpointer state, QpfIterate *it, const QpfSolution *out)
{
    State *self = state;
    int n = qpf_iterate_count(it, QPF_COUNT_VARIABLES),
        m = qpf_iterate_count(it, QPF_COUNT_INEQUALITIES);
    const double *mu = qpf_iterate_vector(it, QPF_VECTOR_MU),
                 *xi = qpf_iterate_vector(it, QPF_VECTOR_XI);
    for (int i = 0; i < m; i++)
        self->bottom[i] = -xi[i] / mu[i];
    qpf_iterate_solve(it, NULL, self->bottom, &self->centring);

    const QpfSolution *predictor = qpf_iterate_predictor(it);
    double beta = -self->sigma * qpf_dot(m, mu, qpf_iterate_vector(it, QPF_VECTOR_G)) / MAX(m, 1);
    double cost = qpf_dot(n, qpf_iterate_vector(it, QPF_VECTOR_GRADIENT), self->centring.d);
    double allowance = MAX(0, -0.5 * qpf_iterate_slope(it, predictor));
    if (beta * cost > allowance)
        beta = allowance / cost;
    qpf_iterate_combine(it, predictor, beta, &self->centring, out);
    return beta;
}

/* Name, type, default, range and help. This one is set as direction.sigma=0.2. */
static const QpfOptionSpec options[] = {
    {"sigma", QPF_OPTION_REAL_OPEN, 0.1, 0, 1, "the share of the mean mu s that is aimed at", NULL},
    {0},
};

static const QpfDirection strategy = {
    .base = {.size = sizeof(QpfDirection),
             .kind = QPF_KIND_DIRECTION,
             .name = "@NAME@",
             .help = "my direction",
             .options = options,
             .create = create},
    .compute = compute,
};

static gboolean init(QpfRegistry *registry, GError **error)
{
    return qpf_registry_add_strategy(registry, &strategy.base, error);
}

QPF_PLUGIN(init);
