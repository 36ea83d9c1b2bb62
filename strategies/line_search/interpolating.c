#include "search.h"

static double search(gpointer state, QpfIterate *it)
{
    return qpf_search_interpolate(it, *(const double *)state, 1, 0);
}

static gpointer create(QpfIterate *it, GError **error)
{
    (void)error;
    double *theta = qpf_iterate_alloc_vector(it, 1);
    *theta = qpf_iterate_option(it, "theta");
    return theta;
}

const QpfLineSearch qpf_line_search_interpolating = {
    .base = {.size = sizeof(QpfLineSearch),
             .kind = QPF_KIND_LINE_SEARCH,
             .name = "interpolating",
             .help = "from t = 1, shortening by a quadratic model of g or f",
             .create = create},
    .search = search,
};
