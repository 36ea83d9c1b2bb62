/* The interpolating search, from the whole step. */
#include "search.h"

static double search(gpointer state, QpfIterate *it)
{
    (void)state;
    return qpf_search_interpolate(it, 1, 0, 0);
}

const QpfLineSearch qpf_line_search_interpolating = {
    .base = {.size = sizeof(QpfLineSearch),
             .kind = QPF_KIND_LINE_SEARCH,
             .name = "interpolating",
             .help = "from t = 1, shortening by a quadratic model of g or f"},
    .search = search,
};
