/* A line search chooses t on the arc x + t d + t^2 correction. This one starts just short of the
 * linearised boundary, and backtracks. */
#include <qpfree/qpfree.h>

typedef struct {
    double shrink, cuts;
} State;

/* Runs once for each solve. Memory from qpf_iterate_alloc is freed with the solver. */
static gpointer create(QpfIterate *it, GError **error)
{
    (void)error;
    State *self = qpf_iterate_alloc(it, sizeof *self);
    self->shrink = qpf_iterate_option(it, "line_search.shrink");
    /* This becomes the column line_search.cuts of the trace. */
    qpf_iterate_log(it, "cuts", "how often t was cut", QPF_AXIS_NONE, &self->cuts);
    return self;
}

/* Returns a t at which the arc is strictly feasible, or 0 to give up. */
static double search(gpointer state, QpfIterate *it)
{
    State *self = state;
    double t = qpf_iterate_longest_step(it, qpf_iterate_direction(it), 0.005, 1);
    for (self->cuts = 0; qpf_iterate_try(it, t) != QPF_TRIAL_GIVE_UP; self->cuts++) {
        /* At an infeasible point f is not evaluated: the answer is FALSE. */
        if (qpf_iterate_accepts(it, t, 0))
            return t;
        t *= self->shrink;
    }
    return 0;
}

/* Name, type, default, range and help. This one is set as line_search.shrink=0.7. */
static const QpfOptionSpec options[] = {
    {"shrink", QPF_OPTION_REAL_OPEN, 0.5, 0, 1, "the factor that shortens a step", NULL},
    {0},
};

static const QpfLineSearch strategy = {
    .base = {.size = sizeof(QpfLineSearch),
             .kind = QPF_KIND_LINE_SEARCH,
             .name = "@NAME@",
             .help = "my line search",
             .options = options,
             .create = create},
    .search = search,
};

static gboolean init(QpfRegistry *registry, GError **error)
{
    return qpf_registry_add_strategy(registry, &strategy.base, error);
}

QPF_PLUGIN(init);
