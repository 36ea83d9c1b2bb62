#include "../builtin.h"

static gpointer create(QpfIterate *it, GError **error)
{
    (void)error;
    return qpf_matrix_new_low_rank(qpf_iterate_count(it, QPF_COUNT_VARIABLES), 0);
}

static void destroy(gpointer state)
{
    qpf_matrix_free(state);
}

static const QpfMatrix *matrix(gpointer state)
{
    return state;
}

static gboolean update(gpointer state, QpfIterate *it)
{
    (void)state;
    (void)it;
    return TRUE;
}

const QpfHessian qpf_hessian_identity = {
    .base = {.size = sizeof(QpfHessian),
             .kind = QPF_KIND_HESSIAN,
             .name = "identity",
             .help = "H = I, a first-order method",
             .create = create,
             .destroy = destroy},
    .matrix = matrix,
    .update = update,
};
