/* A convex problem in which every derivative is dense: minimise |x − target|²/2 + (Σ x)²/(2n)
 * subject to a_iᵀx + |x|²/(4n) <= 1, with a fixed pseudo-random target and rows a_i: 2n of them in
 * `dense`, and 100n in `tall`. */
#include "scalable.h"

#include <math.h>

static double sum(int n, const double *x)
{
    double total = 0;
    for (int j = 0; j < n; j++)
        total += x[j];
    return total;
}

/* The table holds the target, then the rows. */
static gboolean objective(const double *x, double *f, gpointer data)
{
    const QpfFamilyData *self = data;
    int n = self->size;
    *f = 0.5 * pow(sum(n, x), 2) / n;
    for (int j = 0; j < n; j++)
        *f += 0.5 * (x[j] - self->table[j]) * (x[j] - self->table[j]);
    return TRUE;
}

static gboolean gradient(const double *x, double *values, gpointer data)
{
    const QpfFamilyData *self = data;
    double mean = sum(self->size, x) / self->size;
    for (int j = 0; j < self->size; j++)
        values[j] = x[j] - self->table[j] + mean;
    return TRUE;
}

static gboolean constraints(const double *x, double *c, gpointer data)
{
    const QpfFamilyData *self = data;
    int n = self->size;
    double common = 0.25 * qpf_dot(n, x, x) / n - 1;
    for (int i = 0; i < self->rows; i++)
        c[i] = qpf_dot(n, self->table + (gsize)(i + 1) * n, x) + common;
    return TRUE;
}

static gboolean jacobian(const double *x, double *values, gpointer data)
{
    const QpfFamilyData *self = data;
    gsize n = self->size;
    double factor = 0.5 / self->size;
    for (gsize i = 0; i < (gsize)self->rows; i++)
        for (gsize j = 0; j < n; j++)
            values[i * n + j] = self->table[(i + 1) * n + j] + factor * x[j];
    return TRUE;
}

static gboolean hessian(const double *x, double objective_weight, const double *weights,
                        double *values, gpointer data)
{
    (void)x;
    const QpfFamilyData *self = data;
    int n = self->size;
    double diagonal = objective_weight + 0.5 * sum(self->rows, weights) / n;
    for (int i = 0; i < n; i++)
        for (int j = 0; j <= i; j++)
            values[(gsize)i * n + j] = objective_weight / n + (i == j ? diagonal : 0);
    return TRUE;
}

static QpfProblem *create(const QpfProblemSpec *spec, int size, int rows, GError **error)
{
    gsize entries = ((gsize)rows + 1) * size;
    QpfFamilyData *self;
    QpfProblem *problem = qpf_family_new(spec, size, size, rows, entries, &self, error);
    if (!problem)
        return NULL;
    g_autoptr(GRand) random = g_rand_new_with_seed(1);
    for (gsize k = 0; k < entries; k++)
        self->table[k] =
            g_rand_double_range(random, -1, 1) * (k < (gsize)size ? 3 : 2 / sqrt(size));
    qpf_problem_set_objective(problem, objective, gradient);
    qpf_problem_set_constraints(problem, constraints, jacobian);
    qpf_problem_set_hessian(problem, hessian);
    return problem;
}

QpfProblem *qpf_dense_create(const QpfProblemSpec *spec, int size, GError **error)
{
    return create(spec, size, 2 * size, error);
}

QpfProblem *qpf_tall_create(const QpfProblemSpec *spec, int size, GError **error)
{
    return create(spec, size, 100 * size, error);
}
