/* A stopping strategy may ask for more than the certificate, and may give up before it holds.
 * This one also wants a small |Phi|, and gives up after a run of very short steps. */
#include <qpfree/qpfree.h>

typedef struct {
    double tol, shortest;
    double count; /* of such steps in a row */
} State;

/* Runs once for each solve. Memory from qpf_iterate_alloc is freed with the solver. */
static gpointer create(QpfIterate *it, GError **error)
{
    (void)error;
    State *self = qpf_iterate_alloc(it, sizeof *self);
    self->tol = qpf_iterate_option(it, "tol");
    self->shortest = qpf_iterate_option(it, "stopping.shortest");
    return self;
}

/* Runs before the first iteration of each phase. */
static void restart(gpointer state, QpfIterate *it)
{
    (void)it;
    ((State *)state)->count = 0;
}

/* What lasts between iterations, so that a run can be resumed from its trace. */
static void archive(gpointer state, QpfArchive *out)
{
    qpf_archive_values(out, &((State *)state)->count, 1);
}

/* Runs only where the certificate is likely to hold. */
static gboolean converged(gpointer state, QpfIterate *it, const double *multipliers)
{
    return qpf_iterate_phi(it, multipliers) <= 100 * ((const State *)state)->tol;
}

/* Runs after each step. A reason ends the run, though never as optimal. */
static const char *gives_up(gpointer state, QpfIterate *it)
{
    State *self = state;
    self->count =
        qpf_iterate_scalar(it, QPF_SCALAR_STEP_LENGTH) < self->shortest ? self->count + 1 : 0;
    return self->count >= 10 ? "ten steps in a row were very short" : NULL;
}

/* Name, type, default, range and help. This one is set as stopping.shortest=1e-4. */
static const QpfOptionSpec options[] = {
    {"shortest", QPF_OPTION_REAL, 1e-8, 0, 1, "a step length below this is very short", NULL},
    {0},
};

static const QpfStopping strategy = {
    .base = {.size = sizeof(QpfStopping),
             .kind = QPF_KIND_STOPPING,
             .name = "@NAME@",
             .help = "my stopping test",
             .options = options,
             .create = create,
             .archive = archive,
             .restart = restart},
    .converged = converged,
    .gives_up = gives_up,
};

static gboolean init(QpfRegistry *registry, GError **error)
{
    return qpf_registry_add_strategy(registry, &strategy.base, error);
}

QPF_PLUGIN(init);
