/* The lightest girder of n members with areas x_j. The deflection at node i comes from the five
 * nearest members:  load_i Σ_k INFLUENCE[k] / x_{i+k−2} <= 1. */
#include "scalable.h"

#include <math.h>

static const double INFLUENCE[] = {0.1, 0.2, 0.4, 0.2, 0.1};

/* The table holds the n loads, then the n weights per unit of area. */
static gboolean objective(const double *x, double *f, gpointer data)
{
    const QpfFamilyData *self = data;
    *f = qpf_dot(self->size, self->table + self->size, x);
    return TRUE;
}

static gboolean gradient(const double *x, double *values, gpointer data)
{
    (void)x;
    const QpfFamilyData *self = data;
    for (int j = 0; j < self->size; j++)
        values[j] = self->table[self->size + j];
    return TRUE;
}

#define EACH_MEMBER(i, j, n) for (int j = MAX((i)-2, 0); (j) <= MIN((i) + 2, (n)-1); (j)++)

static gboolean constraints(const double *x, double *c, gpointer data)
{
    const QpfFamilyData *self = data;
    for (int i = 0; i < self->size; i++) {
        c[i] = -1;
        EACH_MEMBER (i, j, self->size)
            c[i] += self->table[i] * INFLUENCE[j - i + 2] / x[j];
    }
    return TRUE;
}

static gboolean jacobian(const double *x, double *values, gpointer data)
{
    const QpfFamilyData *self = data;
    for (int i = 0; i < self->size; i++)
        EACH_MEMBER (i, j, self->size)
            *values++ = -self->table[i] * INFLUENCE[j - i + 2] / (x[j] * x[j]);
    return TRUE;
}

static gboolean hessian(const double *x, double objective_weight, const double *weights,
                        double *values, gpointer data)
{
    (void)objective_weight;
    const QpfFamilyData *self = data;
    for (int i = 0; i < self->size; i++)
        EACH_MEMBER (i, j, self->size)
            values[j] +=
                2 * weights[i] * self->table[i] * INFLUENCE[j - i + 2] / (x[j] * x[j] * x[j]);
    return TRUE;
}

QpfProblem *qpf_banded_create(const QpfProblemSpec *spec, int size, GError **error)
{
    QpfFamilyData *self;
    QpfProblem *problem = qpf_family_new(spec, size, size, size, 2 * (gsize)size, &self, error);
    if (!problem)
        return NULL;
    g_autofree int *rows = g_new(int, 5 * (gsize)size), *columns = g_new(int, 5 * (gsize)size);
    int count = 0;
    for (int i = 0; i < size; i++) {
        self->table[i] = 1.5 + sin(0.3 * i) + 0.3 * sin(1.7 * i);
        self->table[size + i] = 1 + 0.5 * cos(0.11 * i);
        EACH_MEMBER (i, j, size) {
            rows[count] = i;
            columns[count++] = j;
        }
    }
    g_autofree double *lower = qpf_family_constant(size, 0.6),
                      *upper = qpf_family_constant(size, 10);
    g_autofree double *start = qpf_family_constant(size, 5);
    qpf_problem_set_objective(problem, objective, gradient);
    qpf_problem_set_constraints(problem, constraints, jacobian);
    qpf_problem_set_jacobian_pattern(problem, count, rows, columns);
    qpf_family_diagonal_hessian(problem, hessian, size);
    qpf_problem_set_bounds(problem, lower, upper);
    qpf_problem_set_start(problem, start);
    return problem;
}
