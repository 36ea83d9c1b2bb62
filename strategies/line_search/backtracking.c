#include "search.h"

typedef struct {
    double theta, tau;
} Backtracking;

static gpointer create(QpfIterate *it, GError **error)
{
    (void)error;
    Backtracking *self = qpf_iterate_alloc(it, sizeof *self);
    self->theta = qpf_iterate_option(it, "theta");
    self->tau = qpf_iterate_option(it, "line_search.tau");
    return self;
}

static double search(gpointer state, QpfIterate *it)
{
    const Backtracking *self = state;
    double merit;
    return qpf_search_backtrack(it, self->theta, self->tau,
                                qpf_iterate_scalar(it, QPF_SCALAR_MERIT), &merit);
}

static const QpfOptionSpec options[] = {QPF_TAU_OPTION, {0}};

const QpfLineSearch qpf_line_search_backtracking = {
    .base = {.size = sizeof(QpfLineSearch),
             .kind = QPF_KIND_LINE_SEARCH,
             .name = "backtracking",
             .help = "the paper's: the first tau^j that satisfies (10) and (11)",
             .options = options,
             .create = create},
    .search = search,
};
