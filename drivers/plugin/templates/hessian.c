/* A rule for the matrix H. This one is BFGS, skipping steps that show too little curvature. */
#include <qpfree/qpfree.h>

typedef struct {
    QpfMatrix *h;
    double *hs;
    double threshold, skipped;
} State;

/* Runs once for each solve. Memory from qpf_iterate_alloc is freed with the solver. */
static gpointer create(QpfIterate *it, GError **error)
{
    int n = qpf_iterate_count(it, QPF_COUNT_VARIABLES);
    State *self = qpf_iterate_alloc(it, sizeof *self);
    self->h = qpf_matrix_new_dense(n, n, TRUE, error);
    self->hs = qpf_iterate_alloc_vector(it, n);
    self->threshold = qpf_iterate_option(it, "hessian.threshold");
    /* This becomes the column hessian.skipped of the trace. */
    qpf_iterate_log(it, "skipped", "1 if the update was skipped", QPF_AXIS_NONE, &self->skipped);
    return self;
}

static void destroy(gpointer state)
{
    qpf_matrix_free(((State *)state)->h);
}

/* Runs before the first iteration of each phase. */
static void restart(gpointer state, QpfIterate *it)
{
    (void)it;
    qpf_matrix_set_identity(((State *)state)->h, 1);
}

/* What lasts between iterations, so that a run can be resumed from its trace. */
static void archive(gpointer state, QpfArchive *out)
{
    State *self = state;
    qpf_archive_values(out, qpf_matrix_values(self->h), qpf_matrix_size(self->h));
}

static const QpfMatrix *matrix(gpointer state)
{
    return ((State *)state)->h;
}

/* Runs at each new point. s is the last step, and y the change in the Lagrangian's gradient. */
static gboolean update(gpointer state, QpfIterate *it)
{
    State *self = state;
    int n = qpf_iterate_count(it, QPF_COUNT_VARIABLES);
    const double *s = qpf_iterate_vector(it, QPF_VECTOR_STEP);
    const double *y = qpf_iterate_vector(it, QPF_VECTOR_GRADIENT_CHANGE);
    if (!s)
        return TRUE;
    qpf_matrix_apply(self->h, s, self->hs);
    double shs = qpf_dot(n, s, self->hs), sy = qpf_dot(n, s, y);
    self->skipped = !(shs > 0 && sy > self->threshold * shs);
    if (self->skipped == 0) {
        qpf_matrix_add_outer(self->h, -1 / shs, self->hs);
        qpf_matrix_add_outer(self->h, 1 / sy, y);
    }
    return TRUE;
}

/* Name, type, default, range and help. This one is set as hessian.threshold=0.01. */
static const QpfOptionSpec options[] = {
    {"threshold", QPF_OPTION_REAL_OPEN, 1e-4, 0, 1, "skip the update below this sy / sHs", NULL},
    {0},
};

static const QpfHessian strategy = {
    .base = {.size = sizeof(QpfHessian),
             .kind = QPF_KIND_HESSIAN,
             .name = "@NAME@",
             .help = "my Hessian rule",
             .options = options,
             .create = create,
             .destroy = destroy,
             .archive = archive,
             .restart = restart},
    .matrix = matrix,
    .update = update,
};

static gboolean init(QpfRegistry *registry, GError **error)
{
    return qpf_registry_add_strategy(registry, &strategy.base, error);
}

QPF_PLUGIN(init);
