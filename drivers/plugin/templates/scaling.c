/* A scaling chooses the factors by which f, the constraints and the variables are multiplied. This
 * one measures each variable by its start, and f by its gradient. */
#include <math.h>
#include <qpfree/qpfree.h>

/* Runs once for each solve. Memory from qpf_iterate_alloc is freed with the solver. */
static gpointer create(QpfIterate *it, GError **error)
{
    (void)error;
    double *slope = qpf_iterate_alloc_vector(it, 1);
    *slope = qpf_iterate_option(it, "scaling.slope");
    return slope;
}

/* Runs before anything is evaluated, and again as each phase begins. The iterate is seen through
 * the scales in force, which are those that `scales` arrives with. */
static void compute(gpointer state, QpfIterate *it, QpfKnown known, QpfScales *scales)
{
    int n = qpf_iterate_count(it, QPF_COUNT_VARIABLES);
    const double *x = qpf_iterate_vector(it, QPF_VECTOR_X);
    for (int j = 0; j < n && known == QPF_KNOWN_START; j++)
        scales->variables[j] = 1 / fmax(1, fabs(x[j]));
    double steepest = qpf_norm_max(n, qpf_iterate_vector(it, QPF_VECTOR_GRADIENT));
    if (known == QPF_KNOWN_OBJECTIVE && steepest > 0)
        scales->objective *= *(const double *)state / steepest;
}

/* Name, type, default, range and help. This one is set as scaling.slope=1. */
static const QpfOptionSpec options[] = {
    {"slope", QPF_OPTION_REAL_OPEN, 10, 0, INFINITY, "the largest entry of the scaled gradient",
     NULL},
    {0},
};

static const QpfScaling strategy = {
    .base = {.size = sizeof(QpfScaling),
             .kind = QPF_KIND_SCALING,
             .name = "@NAME@",
             .help = "my scaling",
             .options = options,
             .create = create},
    .compute = compute,
};

static gboolean init(QpfRegistry *registry, GError **error)
{
    return qpf_registry_add_strategy(registry, &strategy.base, error);
}

QPF_PLUGIN(init);
