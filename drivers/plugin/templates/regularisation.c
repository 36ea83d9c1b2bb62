/* A regularisation keeps V regular: it shifts H, and puts a diagonal under the rows. This one tries
 * no shift, and then powers of ten. */
#include <math.h>
#include <qpfree/qpfree.h>

/* Runs once for each solve. Memory from qpf_iterate_alloc is freed with the solver. */
static gpointer create(QpfIterate *it, GError **error)
{
    (void)error;
    double *first = qpf_iterate_alloc_vector(it, 1);
    *first = qpf_iterate_option(it, "regularisation.first");
    return first;
}

/* The equalities follow the inequalities, and need a little in case they are dependent. */
static void diagonal(gpointer state, QpfIterate *it, int attempt, double *c)
{
    (void)state;
    (void)attempt;
    for (int i = qpf_iterate_count(it, QPF_COUNT_INEQUALITIES);
         i < qpf_iterate_count(it, QPF_COUNT_ROWS); i++)
        c[i] = 1e-10;
}

/* Runs again, with the next `attempt`, until the factorisation succeeds. */
static double shift(gpointer state, QpfIterate *it, int attempt)
{
    (void)it;
    return attempt == 0 ? 0 : *(const double *)state * pow(10, attempt - 1);
}

/* Name, type, default, range and help. This one is set as regularisation.first=1e-8. */
static const QpfOptionSpec options[] = {
    {"first", QPF_OPTION_REAL_OPEN, 1e-6, 0, INFINITY, "the least shift that is not 0", NULL},
    {0},
};

static const QpfRegularisation strategy = {
    .base = {.size = sizeof(QpfRegularisation),
             .kind = QPF_KIND_REGULARISATION,
             .name = "@NAME@",
             .help = "my regularisation",
             .options = options,
             .create = create},
    .diagonal = diagonal,
    .shift = shift,
};

static gboolean init(QpfRegistry *registry, GError **error)
{
    return qpf_registry_add_strategy(registry, &strategy.base, error);
}

QPF_PLUGIN(init);
