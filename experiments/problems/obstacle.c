/* A membrane under its own weight, held at the edge of the unit square and resting on a bumpy
 * obstacle: minimise ∫ |∇u|²/2 + u, by the five-point stencil, subject to u >= the obstacle. */
#include "scalable.h"

#include <math.h>

static double cell_area(int side)
{
    return 1.0 / ((side + 1.0) * (side + 1.0));
}

static double laplacian(const double *u, int side, int k)
{
    int i = k / side, j = k % side;
    return 4 * u[k] - (i > 0 ? u[k - side] : 0) - (i < side - 1 ? u[k + side] : 0) -
           (j > 0 ? u[k - 1] : 0) - (j < side - 1 ? u[k + 1] : 0);
}

static gboolean objective(const double *u, double *f, gpointer data)
{
    int side = ((const QpfFamilyData *)data)->size;
    *f = 0;
    for (int k = 0; k < side * side; k++)
        *f += u[k] * (0.5 * laplacian(u, side, k) + cell_area(side));
    return TRUE;
}

static gboolean gradient(const double *u, double *values, gpointer data)
{
    int side = ((const QpfFamilyData *)data)->size;
    for (int k = 0; k < side * side; k++)
        values[k] = laplacian(u, side, k) + cell_area(side);
    return TRUE;
}

/* The diagonal comes first in the pattern, then the neighbours. */
static gboolean hessian(const double *u, double objective_weight, const double *weights,
                        double *values, gpointer data)
{
    (void)u;
    (void)weights;
    int side = ((const QpfFamilyData *)data)->size, n = side * side;
    for (int k = 0; k < 3 * n - 2 * side; k++)
        values[k] = objective_weight * (k < n ? 4 : -1);
    return TRUE;
}

QpfProblem *qpf_obstacle_create(const QpfProblemSpec *spec, int size, GError **error)
{
    int n = size * size, count = n;
    QpfFamilyData *self;
    QpfProblem *problem = qpf_family_new(spec, size, n, 0, 0, &self, error);
    if (!problem)
        return NULL;
    g_autofree int *rows = g_new(int, 3 * (gsize)n), *columns = g_new(int, 3 * (gsize)n);
    g_autofree double *lower = g_new(double, n), *start = qpf_family_constant(n, 1);
    for (int k = 0; k < n; k++) {
        int i = k / size, j = k % size;
        double a = (i + 1.0) / (size + 1), b = (j + 1.0) / (size + 1);
        lower[k] = sin(G_PI * a) * sin(G_PI * b) * (0.5 + 0.2 * cos(9 * a) * cos(7 * b)) - 0.1;
        rows[k] = columns[k] = k;
        const int neighbours[] = {i > 0 ? k - size : -1, j > 0 ? k - 1 : -1};
        for (int side = 0; side < 2; side++) {
            if (neighbours[side] >= 0) {
                rows[count] = k;
                columns[count++] = neighbours[side];
            }
        }
    }
    qpf_problem_set_objective(problem, objective, gradient);
    qpf_problem_set_hessian(problem, hessian);
    qpf_problem_set_hessian_pattern(problem, count, rows, columns);
    qpf_problem_set_bounds(problem, lower, NULL);
    qpf_problem_set_start(problem, start);
    return problem;
}
