/* The point of the unit disc that is nearest to (2, 1), with x[1] >= 0.5.
 * Build: cc minimal.c $(pkg-config --cflags --libs qpfree) */
#include <qpfree/qpfree.h>
#include <stdio.h>

static gboolean distance(const double *x, double *f, gpointer data)
{
    const double *target = data;
    *f = (x[0] - target[0]) * (x[0] - target[0]) + (x[1] - target[1]) * (x[1] - target[1]);
    return TRUE; /* FALSE would say "undefined here" */
}

static gboolean disc(const double *x, double *c, gpointer data)
{
    (void)data;
    c[0] = x[0] * x[0] + x[1] * x[1];
    return TRUE;
}

int main(void)
{
    double target[] = {2, 1};
    g_autoptr(QpfProblem) problem = qpf_problem_new("nearest", 2, 1);
    qpf_problem_set_data(problem, target, NULL);
    qpf_problem_set_objective(problem, distance, NULL); /* NULL: finite differences */
    qpf_problem_set_constraints(problem, disc, NULL);
    qpf_problem_set_limits(problem, NULL, (double[]){1});
    qpf_problem_set_bounds(problem, (double[]){-1e20, 0.5}, NULL);

    g_autoptr(GError) error = NULL;
    g_autoptr(QpfOptions) options = qpf_options_new();
    g_autoptr(QpfResult) result = NULL;
    if (!qpf_options_parse(options, "tol=1e-8", &error) ||
        !(result = qpf_solve(problem, options, &error))) {
        g_printerr("%s\n", error->message);
        return 2;
    }
    const double *x = qpf_result_x(result);
    printf("%s: x = (%.4f, %.4f), multiplier %.4f\n", qpf_status_name(qpf_result_status(result)),
           x[0], x[1], qpf_result_multipliers(result)[0]);
    return qpf_result_status(result) != QPF_STATUS_OPTIMAL;
}
