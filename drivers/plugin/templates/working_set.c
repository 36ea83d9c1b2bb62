/* A working set says which inequalities enter V. The others cost the factorisation nothing, and
 * only limit the step. This one leaves out those that are far away and have a small multiplier. */
#include <math.h>
#include <qpfree/qpfree.h>

typedef struct {
    double far, left_out;
} State;

/* Runs once for each solve. Memory from qpf_iterate_alloc is freed with the solver. */
static gpointer create(QpfIterate *it, GError **error)
{
    (void)error;
    State *self = qpf_iterate_alloc(it, sizeof *self);
    self->far = qpf_iterate_option(it, "working_set.far");
    /* This becomes the column working_set.left_out of the trace. */
    qpf_iterate_log(it, "left_out", "how many rows are not in V", QPF_AXIS_NONE, &self->left_out);
    return self;
}

/* Runs before each factorisation. The slack of row i is -g[i]. */
static void select_rows(gpointer state, QpfIterate *it, gboolean *member)
{
    State *self = state;
    const double *g = qpf_iterate_vector(it, QPF_VECTOR_G),
                 *mu = qpf_iterate_vector(it, QPF_VECTOR_MU);
    self->left_out = 0;
    for (int i = 0; i < qpf_iterate_count(it, QPF_COUNT_INEQUALITIES); i++) {
        member[i] = -g[i] < fmax(self->far, mu[i]);
        self->left_out += !member[i];
    }
}

/* Name, type, default, range and help. This one is set as working_set.far=1. */
static const QpfOptionSpec options[] = {
    {"far", QPF_OPTION_REAL_OPEN, 10, 0, INFINITY, "the slack from which a row may be left out",
     NULL},
    {0},
};

static const QpfWorkingSet strategy = {
    .base = {.size = sizeof(QpfWorkingSet),
             .kind = QPF_KIND_WORKING_SET,
             .name = "@NAME@",
             .help = "my working set",
             .options = options,
             .create = create},
    .select = select_rows,
};

static gboolean init(QpfRegistry *registry, GError **error)
{
    return qpf_registry_add_strategy(registry, &strategy.base, error);
}

QPF_PLUGIN(init);
