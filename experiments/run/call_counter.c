#include "experiments/run/call_counter.h"

#include <math.h>
#include <string.h>

typedef struct {
    const QpfProblem *problem;
    QpfTally *tally;
    double values[]; /* c, and then the point that was last located */
} Watch;

static gboolean is_outside(const QpfProblem *problem, double *values)
{
    int m = problem->m;
    for (int i = m + problem->n - 1; i >= 0; i--) {
        if (i == m - 1 &&
            !problem->constraints(values + m, memset(values, 0, m * sizeof *values), problem->data))
            return TRUE;
        gboolean is_equality = problem->lower[i] == problem->upper[i];
        if (!is_equality && !(values[i] >= problem->lower[i] && values[i] <= problem->upper[i]))
            return TRUE;
    }
    return FALSE;
}

static void locate(Watch *self, const double *x)
{
    double *last = self->values + self->problem->m;
    if (memcmp(last, x, self->problem->n * sizeof *x) == 0)
        return;
    gint64 started = g_get_monotonic_time();
    memcpy(last, x, self->problem->n * sizeof *x);
    self->tally->outside += is_outside(self->problem, self->values);
    self->tally->seconds += 1e-6 * (double)(g_get_monotonic_time() - started);
}

static gboolean objective(const double *x, double *values, gpointer data)
{
    Watch *self = data;
    self->tally->objectives++;
    locate(self, x);
    return self->problem->objective(x, values, self->problem->data);
}

static gboolean gradient(const double *x, double *values, gpointer data)
{
    Watch *self = data;
    locate(self, x);
    return self->problem->gradient(x, values, self->problem->data);
}

static gboolean constraints(const double *x, double *values, gpointer data)
{
    const Watch *self = data;
    self->tally->constraints++;
    return self->problem->constraints(x, values, self->problem->data);
}

static gboolean jacobian(const double *x, double *values, gpointer data)
{
    const Watch *self = data;
    return self->problem->jacobian(x, values, self->problem->data);
}

static gboolean hessian(const double *x, double objective_weight, const double *weights,
                        double *values, gpointer data)
{
    Watch *self = data;
    if (objective_weight != 0)
        locate(self, x);
    return self->problem->hessian(x, objective_weight, weights, values, self->problem->data);
}

QpfProblem *qpf_tally_watch(const QpfProblem *problem, QpfTally *tally)
{
    Watch *self = g_malloc0(sizeof *self + ((gsize)problem->m + problem->n) * sizeof(double));
    *self = (Watch){problem, tally};
    self->values[problem->m] = NAN;
    QpfProblem *watched = qpf_problem_copy_description(problem);
    qpf_problem_set_data(watched, self, g_free);
    qpf_problem_set_objective(watched, problem->objective ? objective : NULL,
                              problem->gradient ? gradient : NULL);
    qpf_problem_set_constraints(watched, problem->constraints ? constraints : NULL,
                                problem->jacobian ? jacobian : NULL);
    qpf_problem_set_hessian(watched, problem->hessian ? hessian : NULL);
    return watched;
}
