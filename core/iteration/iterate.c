#include "core/iteration/iterate.h"

#include <math.h>

static const double NEAR_OVERFLOW = 1e30;

void qpf_lagrangian_gradient(const QpfIterate *it, const double *multipliers, double *out)
{
    memcpy(out, it->state.gradient, it->n * sizeof *out);
    qpf_form_add_gradients(&it->model.form, it->model.derivatives.jacobian.matrix, multipliers,
                           out);
}

QpfStatus qpf_iterate_strategy_error(QpfIterate *it, QpfKind kind, const char *what)
{
    double size = fabs(it->state.point.objective) + qpf_norm_max(it->rows, it->state.point.g) +
                  qpf_norm_max(it->n, it->state.gradient) + qpf_norm_max(it->rows, it->state.mu) +
                  (it->step.has_predictor ? qpf_norm_max(it->n, it->step.predictor.d) : 0);
    if (size > NEAR_OVERFLOW)
        return qpf_iterate_stall(it, "the functions, steps or multipliers grew too large to go on");
    g_free(it->failure);
    it->failure = g_strdup_printf("the %s strategy '%s' %s", qpf_kind_name(kind),
                                  QPF_STRATEGY(it, kind)->base.name, what);
    return QPF_STATUS_STRATEGY_ERROR;
}

QpfStatus qpf_iterate_stall(QpfIterate *it, const char *why)
{
    g_free(it->failure);
    it->failure = g_strdup(why);
    return QPF_STATUS_STALLED;
}

gboolean qpf_iterate_set_error(const QpfIterate *it, GError **error)
{
    g_set_error_literal(error, QPF_ERROR, QPF_ERROR_STRATEGY, it->failure);
    return FALSE;
}
