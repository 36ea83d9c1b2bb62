#include "core/run/result.h"

#include <math.h>

const char *qpf_status_name(QpfStatus status)
{
    static const char *const names[] = {"running",          "optimal",          "infeasible",
                                        "unbounded",        "stalled",          "iteration_limit",
                                        "time_limit",       "evaluation_limit", "interrupted",
                                        "evaluation_error", "strategy_error",   "acceptable"};
    return (gsize)status < G_N_ELEMENTS(names) ? names[status] : "unknown";
}

const char *qpf_figure_name(QpfFigure figure)
{
    static const char *const names[QPF_FIGURES] = {
        "iterations", "nf",        "ng",       "gradients", "hessians",    "factorisations",
        "kkt",        "violation", "widening", "seconds",   "second_order"};
    return names[figure];
}

QpfResult *qpf_result_new(int n, int m)
{
    QpfResult *result = g_new(QpfResult, 1);
    *result = (QpfResult){.n = n, .m = m, .x = g_new0(double, 2 * ((gsize)n + m))};
    result->c = result->x + n;
    result->multipliers = result->c + m;
    return result;
}

void qpf_result_free(QpfResult *result)
{
    if (!result)
        return;
    g_free(result->message);
    qpf_certificate_free(result->certificate);
    g_strfreev(result->notes);
    g_free(result->x);
    g_free(result);
}

QpfStatus qpf_result_status(const QpfResult *result)
{
    return result->status;
}

const char *qpf_result_message(const QpfResult *result)
{
    return result->message;
}

const char *const *qpf_result_notes(const QpfResult *result)
{
    static const char *const none[] = {NULL};
    return result->notes ? (const char *const *)result->notes : none;
}

const double *qpf_result_x(const QpfResult *result)
{
    return result->x;
}

double qpf_result_objective(const QpfResult *result)
{
    return result->objective;
}

const double *qpf_result_constraints(const QpfResult *result)
{
    return result->c;
}

const double *qpf_result_multipliers(const QpfResult *result)
{
    return result->multipliers;
}

const double *qpf_result_bound_multipliers(const QpfResult *result)
{
    return result->multipliers + result->m;
}

const QpfCertificate *qpf_result_certificate(const QpfResult *result)
{
    return result->certificate;
}

double qpf_result_figure(const QpfResult *result, QpfFigure figure)
{
    return (unsigned)figure < QPF_FIGURES ? result->figures[figure] : NAN;
}
