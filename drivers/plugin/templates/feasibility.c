/* A feasibility strategy describes the problem that Phase I or restoration solves, and says when it
 * is over. This one minimises the largest violation, with a slight pull toward the start. */
#include <math.h>
#include <qpfree/qpfree.h>

typedef struct {
    double *pull;
    int first, end; /* the rows that may be violated */
    gboolean restoring;
    double enough; /* the violation at which the phase ends */
} State;

/* Runs once for each solve. Memory from qpf_iterate_alloc is freed with the solver. */
static gpointer create(QpfIterate *it, GError **error)
{
    (void)error;
    int n = qpf_iterate_count(it, QPF_COUNT_VARIABLES);
    State *self = qpf_iterate_alloc(it, sizeof *self);
    self->pull = qpf_iterate_alloc_vector(it, n);
    for (int j = 0; j < n; j++)
        self->pull[j] = qpf_iterate_option(it, "feasibility.pull");
    return self;
}

static double violation(const State *self, const QpfIterate *it)
{
    const double *g = qpf_iterate_vector(it, QPF_VECTOR_G);
    double largest = -INFINITY;
    for (int i = self->first; i < self->end; i++)
        largest = fmax(largest, self->restoring ? fabs(g[i]) : g[i]);
    return largest;
}

/* The rows are the general inequalities, the bounds and the equalities, in that order. */
static void describe(gpointer state, QpfIterate *it, QpfPhase phase, QpfAuxiliary *problem)
{
    State *self = state;
    int m = qpf_iterate_count(it, QPF_COUNT_INEQUALITIES),
        general = m - qpf_iterate_count(it, QPF_COUNT_BOUNDS);
    self->restoring = phase == QPF_PHASE_RESTORATION;
    self->first = self->restoring ? m : 0;
    self->end = self->restoring ? qpf_iterate_count(it, QPF_COUNT_ROWS) : general;
    self->enough = self->restoring ? 0.1 * violation(self, it) : -1e-3;
    int t = qpf_auxiliary_add_variable(problem, 2 * fabs(violation(self, it)) + 0.1, -1, 1, 0);
    for (int i = 0; i < general; i++)
        qpf_auxiliary_add_row(problem, i, 1, self->restoring ? -1 : t, FALSE);
    for (int i = m; i < self->end; i++) {
        qpf_auxiliary_add_row(problem, i, 1, t, FALSE);
        qpf_auxiliary_add_row(problem, i, -1, t, FALSE);
    }
    qpf_auxiliary_stay_near(problem, self->pull);
}

/* Runs after each step, with `it` at the new x. */
static QpfFinding review(gpointer state, QpfIterate *it, const QpfIterate *auxiliary,
                         gboolean ended)
{
    (void)auxiliary;
    const State *self = state;
    double left = violation(self, it);
    return left <= self->enough || (ended && left < 0) ? QPF_FINDING_FOUND : QPF_FINDING_SEEKING;
}

/* Name, type, default, range and help. This one is set as feasibility.pull=0.1. */
static const QpfOptionSpec options[] = {
    {"pull", QPF_OPTION_REAL, 1e-4, 0, INFINITY, "the weight of the squared distance", NULL},
    {0},
};

static const QpfFeasibility strategy = {
    .base = {.size = sizeof(QpfFeasibility),
             .kind = QPF_KIND_FEASIBILITY,
             .name = "@NAME@",
             .help = "my search for a feasible point",
             .options = options,
             .create = create},
    .describe = describe,
    .review = review,
};

static gboolean init(QpfRegistry *registry, GError **error)
{
    return qpf_registry_add_strategy(registry, &strategy.base, error);
}

QPF_PLUGIN(init);
