#include "scalable.h"

#define FAMILY(id, text, usual, least, most)                                                       \
    {                                                                                              \
        .size = sizeof(QpfProblemSpec), .name = #id, .help = (text), .set = "scalable",            \
        .default_size = (usual), .min_size = (least), .max_size = (most),                          \
        .create = qpf_##id##_create                                                                \
    }

const QpfProblemSpec qpf_problems_scalable[] = {
    FAMILY(banded, "sizing a girder of N members under N deflection limits", 1000, 5, 100000000),
    FAMILY(obstacle, "a membrane over an obstacle, on an N by N grid", 30, 2, 10000),
    FAMILY(fit, "a minimax polynomial fit at N points: 9 variables, 2N constraints", 1000, 10,
           50000000),
    FAMILY(dense, "N variables inside 2N ellipsoids, with dense derivatives", 50, 1, 100000),
    FAMILY(entropy, "N probabilities of greatest entropy, under two dense constraints", 1000, 2,
           100000000),
    FAMILY(control, "steering a van der Pol oscillator in N steps, with 2N equalities", 200, 10,
           10000000),
    {.size = sizeof(QpfProblemSpec),
     .name = "tall",
     .help = "N variables inside 100N ellipsoids, with dense derivatives",
     .set = "many-rows",
     .default_size = 10,
     .min_size = 1,
     .max_size = 10000,
     .create = qpf_tall_create},
    {0},
};

QpfProblem *qpf_family_new(const QpfProblemSpec *spec, int size, int n, int m, gsize extra,
                           QpfFamilyData **data, GError **error)
{
    g_autofree char *name = g_strdup_printf("%s:%d", spec->name, size);
    if (!qpf_memory_check(8.0 * (double)extra + 500.0 * n + 500.0 * m, name,
                          "choose a smaller size", error))
        return NULL;
    QpfProblem *problem = qpf_problem_new(name, n, m);
    *data = g_malloc0(sizeof **data + extra * sizeof(double));
    (*data)->size = size;
    (*data)->rows = m;
    qpf_problem_set_data(problem, *data, g_free);
    return problem;
}

double *qpf_family_constant(int count, double value)
{
    double *values = g_new(double, count);
    for (int i = 0; i < count; i++)
        values[i] = value;
    return values;
}

void qpf_family_diagonal_hessian(QpfProblem *problem, QpfHessianFunc hessian, int count)
{
    g_autofree int *index = g_new(int, count + 1);
    for (int j = 0; j < count; j++)
        index[j] = j;
    qpf_problem_set_hessian(problem, hessian);
    qpf_problem_set_hessian_pattern(problem, count, index, index);
}
