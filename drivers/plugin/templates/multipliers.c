/* An update of the multipliers. This one takes each lambda of the direction, unless that would
 * shrink the multiplier too fast. */
#include <qpfree/qpfree.h>

/* Runs once for each solve. Memory from qpf_iterate_alloc is freed with the solver. */
static gpointer create(QpfIterate *it, GError **error)
{
    (void)error;
    double *least = qpf_iterate_alloc_vector(it, 1);
    *least = qpf_iterate_option(it, "multipliers.least");
    return least;
}

/* Writes the next mu, which must be positive, and the estimate that the stopping test and the
 * Hessian use. The multipliers of equalities are not its concern. */
static void update(gpointer state, QpfIterate *it, double *next, double *estimate)
{
    double least = *(const double *)state;
    const double *mu = qpf_iterate_vector(it, QPF_VECTOR_MU),
                 *lambda = qpf_iterate_direction(it)->lambda;
    for (int i = 0; i < qpf_iterate_count(it, QPF_COUNT_INEQUALITIES); i++)
        estimate[i] = next[i] = MAX(lambda[i], least * mu[i] + 1e-100);
}

/* Name, type, default, range and help. This one is set as multipliers.least=0.1. */
static const QpfOptionSpec options[] = {
    {"least", QPF_OPTION_REAL_OPEN, 0.05, 0, 1, "the least share of mu that a step keeps", NULL},
    {0},
};

static const QpfMultipliers strategy = {
    .base = {.size = sizeof(QpfMultipliers),
             .kind = QPF_KIND_MULTIPLIERS,
             .name = "@NAME@",
             .help = "my multiplier update",
             .options = options,
             .create = create},
    .update = update,
};

static gboolean init(QpfRegistry *registry, GError **error)
{
    return qpf_registry_add_strategy(registry, &strategy.base, error);
}

QPF_PLUGIN(init);
