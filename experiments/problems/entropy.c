/* Weights x_j > 0 of mean 1 on points s_j of [0, 1]: minimise Σ x log x, subject to a
 * mean of s x of at least 0.7. Both constraints are dense rows, and f is undefined below 0. */
#include "scalable.h"

#include <math.h>

static double position(int j, int n)
{
    return j / (n - 1.0);
}

static gboolean objective(const double *x, double *f, gpointer data)
{
    int n = ((const QpfFamilyData *)data)->size;
    *f = 0;
    for (int j = 0; j < n; j++)
        *f += x[j] * log(x[j]);
    return TRUE;
}

static gboolean gradient(const double *x, double *values, gpointer data)
{
    for (int j = 0; j < ((const QpfFamilyData *)data)->size; j++)
        values[j] = log(x[j]) + 1;
    return TRUE;
}

static gboolean constraints(const double *x, double *c, gpointer data)
{
    int n = ((const QpfFamilyData *)data)->size;
    c[0] = c[1] = 0;
    for (int j = 0; j < n; j++) {
        c[0] += x[j];
        c[1] += position(j, n) * x[j];
    }
    return TRUE;
}

static gboolean jacobian(const double *x, double *values, gpointer data)
{
    (void)x;
    int n = ((const QpfFamilyData *)data)->size;
    for (int j = 0; j < n; j++) {
        values[j] = 1;
        values[n + j] = position(j, n);
    }
    return TRUE;
}

static gboolean hessian(const double *x, double objective_weight, const double *weights,
                        double *values, gpointer data)
{
    (void)weights;
    for (int j = 0; j < ((const QpfFamilyData *)data)->size; j++)
        values[j] = objective_weight / x[j];
    return TRUE;
}

QpfProblem *qpf_entropy_create(const QpfProblemSpec *spec, int size, GError **error)
{
    QpfFamilyData *self;
    QpfProblem *problem = qpf_family_new(spec, size, size, 2, 0, &self, error);
    if (!problem)
        return NULL;
    g_autofree double *lower = qpf_family_constant(size, 0), *start = qpf_family_constant(size, 1);
    qpf_problem_set_objective(problem, objective, gradient);
    qpf_problem_set_constraints(problem, constraints, jacobian);
    qpf_problem_set_limits(problem, (const double[]){size, 0.7 * size},
                           (const double[]){size, INFINITY});
    qpf_family_diagonal_hessian(problem, hessian, size);
    qpf_problem_set_bounds(problem, lower, NULL);
    qpf_problem_set_start(problem, start);
    return problem;
}
