/* The polynomial of degree 7 nearest to Runge's function in the maximum norm: minimise e subject
 * to |p(s_i) − 1 / (1 + 25 s_i²)| <= e at points s_i of [−1, 1]. The variables are the Chebyshev
 * coefficients of p, then e. */
#include "scalable.h"

#include <math.h>
#include <string.h>

enum {
    TERMS = 8,
    N = TERMS + 1
};

static gboolean objective(const double *x, double *f, gpointer data)
{
    (void)data;
    *f = x[TERMS];
    return TRUE;
}

static gboolean gradient(const double *x, double *values, gpointer data)
{
    (void)x;
    (void)data;
    for (int j = 0; j < N; j++)
        values[j] = j == TERMS;
    return TRUE;
}

/* The table is the Jacobian. */
static gboolean constraints(const double *x, double *c, gpointer data)
{
    const QpfFamilyData *self = data;
    for (gsize i = 0; i < 2 * (gsize)self->size; i++)
        c[i] = qpf_dot(N, self->table + i * N, x);
    return TRUE;
}

static gboolean jacobian(const double *x, double *values, gpointer data)
{
    (void)x;
    const QpfFamilyData *self = data;
    memcpy(values, self->table, 2 * (gsize)self->size * N * sizeof *values);
    return TRUE;
}

static gboolean hessian(const double *x, double objective_weight, const double *weights,
                        double *values G_GNUC_UNUSED, gpointer data)
{
    (void)x;
    (void)objective_weight;
    (void)weights;
    (void)data;
    return TRUE;
}

QpfProblem *qpf_fit_create(const QpfProblemSpec *spec, int size, GError **error)
{
    QpfFamilyData *self;
    QpfProblem *problem =
        qpf_family_new(spec, size, N, 2 * size, 2 * (gsize)size * N, &self, error);
    if (!problem)
        return NULL;
    g_autofree double *upper = g_new(double, 2 * (gsize)size);
    for (int i = 0; i < 2 * size; i++) {
        int point = i / 2;
        double s = 2.0 * point / (size - 1) - 1, sign = i % 2 ? -1 : 1,
               *row = self->table + (gsize)i * N;
        for (int j = 0; j < TERMS; j++)
            row[j] = sign * cos(j * acos(s));
        row[TERMS] = -1;
        upper[i] = sign / (1 + 25 * s * s);
    }
    qpf_problem_set_objective(problem, objective, gradient);
    qpf_problem_set_constraints(problem, constraints, jacobian);
    qpf_problem_set_limits(problem, NULL, upper);
    qpf_family_diagonal_hessian(problem, hessian, 0);
    qpf_problem_set_start(problem, (const double[N]){[TERMS] = 2});
    return problem;
}
