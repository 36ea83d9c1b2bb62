/* The interpolating search, from the longest step that the linearised constraints allow. Bounds
 * and linear constraints then never fail. */
#include "search.h"

#include <math.h>

/* Near a solution the share of slack that is kept must vanish, or convergence is linear. */
static const double LEAST_KEPT = 1e-6;

/* Each slack must stay above this share of its linear prediction. */
static const double PREDICTION_KEPT = 0.1;

/* No step is longer than this many times the size of x. */
static const double LONGEST = 1e3;

/* After a step was cut to below this share, the next starts near its length, as a trust region
 * would, to save the same evaluations. */
static const double DEEP_CUT = 0.3;

typedef struct {
    double keep, aim;
    double reach; /* the longest step to try, in the maximum norm */
} Boundary;

static gpointer create(QpfIterate *it, GError **error)
{
    (void)error;
    Boundary *self = qpf_iterate_alloc(it, sizeof *self);
    self->keep = qpf_iterate_option(it, "line_search.keep");
    self->aim = qpf_iterate_option(it, "line_search.aim");
    return self;
}

static void restart(gpointer state, QpfIterate *it)
{
    (void)it;
    ((Boundary *)state)->reach = INFINITY;
}

static void archive(gpointer state, QpfArchive *out)
{
    qpf_archive_values(out, &((Boundary *)state)->reach, 1);
}

static double search(gpointer state, QpfIterate *it)
{
    Boundary *self = state;
    const QpfSolution *direction = qpf_iterate_direction(it);
    int n = qpf_iterate_count(it, QPF_COUNT_VARIABLES);
    double length = qpf_norm_max(n, direction->d);
    double size = 1 + qpf_norm_max(n, qpf_iterate_vector(it, QPF_VECTOR_X));

    double keep = CLAMP(length / size, LEAST_KEPT, self->keep);
    double first = qpf_iterate_longest_step(it, direction, keep,
                                            fmin(1, fmin(self->reach, LONGEST * size) / length));
    double t = qpf_search_interpolate(it, first, PREDICTION_KEPT, self->aim);
    self->reach = t == 0 ? INFINITY : t < DEEP_CUT * first ? 2 * t * length : 4 * self->reach;
    return t;
}

static const QpfOptionSpec options[] = {
    {"keep", QPF_OPTION_REAL_OPEN, 0.01, 0, 1, "the share of each slack that a long step leaves",
     NULL},
    {"aim", QPF_OPTION_REAL, 0.6, 0, 0.9,
     "the share of its predicted slack that a shortened step aims to leave a curved row", NULL},
    {0},
};

const QpfLineSearch qpf_line_search_boundary = {
    .base = {.size = sizeof(QpfLineSearch),
             .kind = QPF_KIND_LINE_SEARCH,
             .name = "boundary",
             .help = "interpolating, from the fraction-to-boundary step",
             .options = options,
             .create = create,
             .archive = archive,
             .restart = restart},
    .search = search,
};
