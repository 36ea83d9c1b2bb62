#include "small.h"

void qpf_small_add_diagonal(const QpfTerms *t, double weight, const double *values, gsize bytes)
{
    for (gsize j = 0; j < bytes / sizeof *values; j++)
        t->hessian[j * (t->n + 1)] += weight * values[j];
}

static gboolean evaluate(const QpfSmall *self, const double *x, QpfTerms terms)
{
    terms.n = self->n;
    terms.x = x;
    self->terms(&terms);
    return TRUE;
}

static gboolean objective(const double *x, double *values, gpointer data)
{
    return evaluate(data, x, (QpfTerms){.f = values});
}

static gboolean gradient(const double *x, double *values, gpointer data)
{
    memset(values, 0, ((const QpfSmall *)data)->n * sizeof *values);
    return evaluate(data, x, (QpfTerms){.gradient = values});
}

static gboolean constraints(const double *x, double *values, gpointer data)
{
    return evaluate(data, x, (QpfTerms){.c = values});
}

static gboolean jacobian(const double *x, double *values, gpointer data)
{
    return evaluate(data, x, (QpfTerms){.jacobian = values});
}

static gboolean hessian(const double *x, double objective_weight, const double *weights,
                        double *values, gpointer data)
{
    return evaluate(
        data, x,
        (QpfTerms){.hessian = values, .objective_weight = objective_weight, .weights = weights});
}

QpfProblem *qpf_small_create(const QpfProblemSpec *spec, int size, GError **error)
{
    (void)size;
    (void)error;
    const QpfSmall *self = spec->data;
    double lower[QPF_SMALL_MAX], upper[QPF_SMALL_MAX] = {0};
    for (int i = 0; i < QPF_SMALL_MAX; i++)
        lower[i] = i < self->m - self->equalities ? -INFINITY : 0;

    QpfProblem *problem = qpf_problem_new(spec->name, self->n, self->m);
    qpf_problem_set_data(problem, (gpointer)self, NULL);
    qpf_problem_set_objective(problem, objective, gradient);
    qpf_problem_set_constraints(problem, constraints, jacobian);
    qpf_problem_set_hessian(problem, hessian);
    qpf_problem_set_limits(problem, lower, upper);
    qpf_problem_set_bounds(problem, self->lower, self->upper);
    qpf_problem_set_start(problem, self->start);
    return problem;
}

double qpf_small_optimum(const QpfProblemSpec *spec)
{
    return spec->create == qpf_small_create ? ((const QpfSmall *)spec->data)->optimum : NAN;
}
