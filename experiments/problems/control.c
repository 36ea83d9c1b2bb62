/* Bring the van der Pol oscillator p' = q, q' = (1 − p²) q − p + u from (1, 0) toward rest in 5
 * time units, by Euler steps, with |u| <= 0.75. The cost is ∫ p² + q² + u². The variables are
 * (p, q, u) at each of the N + 1 times; the first p and q are fixed. */
#include "scalable.h"

#include <math.h>

enum {
    P,
    Q,
    U,
    STAGE
};

static double step(gconstpointer data)
{
    return 5.0 / ((const QpfFamilyData *)data)->size;
}

static int variables(gconstpointer data)
{
    return STAGE * (((const QpfFamilyData *)data)->size + 1);
}

static gboolean objective(const double *x, double *f, gpointer data)
{
    *f = step(data) * qpf_dot(variables(data), x, x);
    return TRUE;
}

static gboolean gradient(const double *x, double *values, gpointer data)
{
    for (int j = 0; j < variables(data); j++)
        values[j] = 2 * step(data) * x[j];
    return TRUE;
}

static gboolean constraints(const double *x, double *c, gpointer data)
{
    double h = step(data);
    for (const double *v = x; v < x + variables(data) - STAGE; v += STAGE) {
        *c++ = v[STAGE + P] - v[P] - h * v[Q];
        *c++ = v[STAGE + Q] - v[Q] - h * ((1 - v[P] * v[P]) * v[Q] - v[P] + v[U]);
    }
    return TRUE;
}

/* The row and column of each entry of a stage. */
static const int ENTRIES[][2] = {{0, P}, {0, Q}, {0, STAGE + P}, {1, P},
                                 {1, Q}, {1, U}, {1, STAGE + Q}};

static gboolean jacobian(const double *x, double *values, gpointer data)
{
    double h = step(data);
    for (const double *v = x; v < x + variables(data) - STAGE; v += STAGE) {
        const double stage[] = {-1, -h, 1, h * (2 * v[P] * v[Q] + 1), -1 - h * (1 - v[P] * v[P]),
                                -h, 1};
        for (gsize k = 0; k < G_N_ELEMENTS(stage); k++)
            *values++ = stage[k];
    }
    return TRUE;
}

/* The diagonal, then (q, p) of each stage. */
static gboolean hessian(const double *x, double objective_weight, const double *weights,
                        double *values, gpointer data)
{
    int n = variables(data);
    for (int j = 0; j < n; j++)
        values[j] = 2 * step(data) * objective_weight;
    for (gsize k = 0; k < (gsize)n / STAGE - 1; k++) {
        double factor = 2 * step(data) * weights[2 * k + 1];
        values[STAGE * k + P] += factor * x[STAGE * k + Q];
        values[n + k] = factor * x[STAGE * k + P];
    }
    return TRUE;
}

static void set_patterns(QpfProblem *problem, int size)
{
    int n = STAGE * (size + 1), count = 0;
    g_autofree int *rows = g_new(int, G_N_ELEMENTS(ENTRIES) * size),
                   *columns = g_new(int, G_N_ELEMENTS(ENTRIES) * size);
    for (int k = 0; k < size; k++) {
        for (gsize e = 0; e < G_N_ELEMENTS(ENTRIES); e++, count++) {
            rows[count] = 2 * k + ENTRIES[e][0];
            columns[count] = STAGE * k + ENTRIES[e][1];
        }
    }
    qpf_problem_set_jacobian_pattern(problem, count, rows, columns);
    for (int k = 0; k < n + size; k++) {
        rows[k] = k < n ? k : STAGE * (k - n) + Q;
        columns[k] = k < n ? k : STAGE * (k - n) + P;
    }
    qpf_problem_set_hessian_pattern(problem, n + size, rows, columns);
}

QpfProblem *qpf_control_create(const QpfProblemSpec *spec, int size, GError **error)
{
    int n = STAGE * (size + 1);
    QpfFamilyData *self;
    QpfProblem *problem = qpf_family_new(spec, size, n, 2 * size, 0, &self, error);
    if (!problem)
        return NULL;
    g_autofree double *lower = qpf_family_constant(n, -INFINITY),
                      *upper = qpf_family_constant(n, INFINITY);
    g_autofree double *zeros = qpf_family_constant(2 * size, 0);
    for (int j = U; j < n; j += STAGE) {
        lower[j] = -0.75;
        upper[j] = 0.75;
    }
    lower[P] = upper[P] = 1;
    lower[Q] = upper[Q] = 0;
    qpf_problem_set_objective(problem, objective, gradient);
    qpf_problem_set_constraints(problem, constraints, jacobian);
    qpf_problem_set_hessian(problem, hessian);
    set_patterns(problem, size);
    qpf_problem_set_limits(problem, zeros, zeros);
    qpf_problem_set_bounds(problem, lower, upper);
    return problem;
}
