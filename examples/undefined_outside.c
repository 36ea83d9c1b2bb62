/* An objective that does not exist outside its nonlinear constraints: the highest point of two
 * domes, f = sqrt(1 - |x|^2) + sqrt(1 - |x - (1, 0)|^2) + x[1], on the lens where both stand.
 * The start lies outside both. This also shows derivatives, an observer and stepping by hand. */
#include <math.h>
#include <qpfree/qpfree.h>
#include <stdio.h>

/* Dome i stands where this is positive. */
static double room(const double *x, int i)
{
    return 1 - (x[0] - i) * (x[0] - i) - x[1] * x[1];
}

static gboolean height(const double *x, double *f, gpointer data)
{
    int *calls_outside = data;
    *calls_outside += room(x, 0) <= 0 || room(x, 1) <= 0;
    *f = sqrt(room(x, 0)) + sqrt(room(x, 1)) + x[1];
    return TRUE;
}

static gboolean slope(const double *x, double *gradient, gpointer data)
{
    (void)data;
    gradient[0] = -x[0] / sqrt(room(x, 0)) - (x[0] - 1) / sqrt(room(x, 1));
    gradient[1] = 1 - x[1] / sqrt(room(x, 0)) - x[1] / sqrt(room(x, 1));
    return TRUE;
}

static gboolean rooms(const double *x, double *c, gpointer data)
{
    (void)data;
    c[0] = room(x, 0);
    c[1] = room(x, 1);
    return TRUE;
}

static gboolean rooms_jacobian(const double *x, double *jacobian, gpointer data)
{
    (void)data;
    jacobian[0] = -2 * x[0];
    jacobian[2] = -2 * (x[0] - 1);
    jacobian[1] = jacobian[3] = -2 * x[1];
    return TRUE;
}

static gboolean show(const QpfRecord *record, gpointer data)
{
    (void)data;
    const double *x = qpf_record_vector(record, "x", NULL);
    printf("phase %.0f  x = (%7.4f, %7.4f)  f = %g\n", qpf_record_scalar(record, "phase"), x[0],
           x[1], qpf_record_scalar(record, "f"));
    return TRUE; /* FALSE would stop the run */
}

int main(void)
{
    int calls_outside = 0;
    g_autoptr(QpfProblem) problem = qpf_problem_new("domes", 2, 2);
    qpf_problem_set_data(problem, &calls_outside, NULL);
    qpf_problem_set_objective(problem, height, slope);
    qpf_problem_set_maximise(problem, TRUE);
    qpf_problem_set_constraints(problem, rooms, rooms_jacobian);
    qpf_problem_set_limits(problem, (double[]){0, 0}, NULL);
    qpf_problem_set_start(problem, (double[]){3, -2});

    g_autoptr(GError) error = NULL;
    g_autoptr(QpfSolver) solver = qpf_solver_new(problem, NULL, &error);
    if (!solver) {
        g_printerr("%s\n", error->message);
        return 2;
    }
    qpf_solver_observe(solver, show, NULL, NULL);
    while (qpf_solver_step(solver) == QPF_STATUS_RUNNING)
        continue;

    g_autoptr(QpfResult) result = qpf_solver_result(solver);
    printf("%s: f = %.6f, with %d evaluations outside\n",
           qpf_status_name(qpf_result_status(result)), qpf_result_objective(result), calls_outside);
    return qpf_result_status(result) != QPF_STATUS_OPTIMAL;
}
