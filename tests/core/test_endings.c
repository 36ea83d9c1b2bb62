/* Limits, interruptions, undefined functions and warm starts. */
#include "tests/support.h"

static void test_limits(void)
{
    static const char *const cases[][2] = {{"max_iter=3", "iteration_limit"},
                                           {"max_iter=0", "iteration_limit"},
                                           {"max_eval=4", "evaluation_limit"},
                                           {"max_time=0", "time_limit"},
                                           {"tol=1e-300", "stalled"}};
    g_autoptr(QpfProblem) problem = test_builtin("hs100");
    for (gsize i = 0; i < G_N_ELEMENTS(cases); i++) {
        g_autoptr(QpfResult) result = test_solve(problem, cases[i][0]);
        assert_status(result, cases[i][1]);
        test_assert_consistent(problem, result);
        g_assert_cmpfloat(qpf_result_objective(result), <=, 714);
        if (i == 2)
            g_assert_cmpfloat(qpf_result_figure(result, QPF_FIGURE_OBJECTIVE_EVALUATIONS), ==, 4);
    }
}

static gboolean track_lowest(const QpfRecord *record, gpointer data)
{
    double *lowest = data, f = qpf_record_scalar(record, "f");
    gboolean rose = f > *lowest;
    *lowest = fmin(*lowest, f);
    return !rose;
}

static void test_best_point_is_returned(void)
{
    g_autoptr(QpfProblem) problem = test_builtin("hs1");
    g_autoptr(QpfOptions) options = test_options("line_search=nonmonotone");
    g_autoptr(QpfSolver) solver = qpf_solver_new(problem, options, NULL);
    double lowest = INFINITY;
    qpf_solver_observe(solver, track_lowest, &lowest, NULL);
    g_autoptr(QpfResult) result = qpf_solver_solve(solver);
    assert_status(result, "interrupted");
    g_assert_cmpfloat(qpf_result_objective(result), ==, lowest);
}

static void test_stepping(void)
{
    g_autoptr(QpfProblem) problem = test_builtin("hs43");
    g_autoptr(QpfSolver) solver = qpf_solver_new(problem, NULL, NULL);
    g_assert_cmpint(qpf_solver_step(solver), ==, QPF_STATUS_RUNNING);
    g_autoptr(QpfResult) early = qpf_solver_result(solver);
    g_assert_cmpfloat(qpf_result_figure(early, QPF_FIGURE_ITERATIONS), ==, 1);
    qpf_solver_interrupt(solver);
    g_assert_cmpint(qpf_solver_step(solver), ==, QPF_STATUS_INTERRUPTED);
    g_assert_cmpint(qpf_solver_step(solver), ==, QPF_STATUS_INTERRUPTED);
}

static int calls_left;

static double crashing(const double *x)
{
    if (--calls_left < 0)
        qpf_run_fail(QPF_STATUS_OPTIMAL, "the simulation crashed");
    return calls_left < 0 ? NAN : pow(x[0] - 2, 4) + x[1] * x[1];
}

/* Wherever in the run it comes, and whatever status it asks for, a failure is no success. */
static void test_failure(void)
{
    g_autoptr(QpfProblem) problem = test_model((TestModel){2, 0, crashing, .start = VALUES(0, 1)});
    calls_left = 0;
    test_refused(problem, "", "the simulation crashed");
    for (int calls = 6; calls < 30; calls++) {
        calls_left = calls;
        g_autoptr(QpfResult) result = qpf_solve(problem, NULL, NULL);
        assert_status(result, "evaluation_error");
        g_assert_cmpstr(qpf_result_message(result), ==, "the simulation crashed");
        g_assert_cmpfloat(qpf_result_objective(result), <=, 17);
    }
}

static double downhill(const double *x)
{
    return -x[0] - x[1];
}

static void strip(const double *x, double *c)
{
    c[0] = x[1] - 1;
}

static void test_unbounded(gconstpointer preset)
{
    g_autoptr(QpfProblem) problem =
        test_model((TestModel){2, 1, downhill, strip, .lower = VALUES(0, 0)});
    g_autoptr(QpfResult) result = test_solve(problem, preset);
    assert_status(result, "unbounded");
}

/* hs12, with one function undefined where x_2 > 3.05, which early steps reach. */
static QpfProblem plain;
static int failing, failures;

static gboolean survives(int function, const double *x)
{
    failures += function == failing && x[1] > 3.05;
    return function != failing || x[1] <= 3.05;
}

static gboolean objective(const double *x, double *values, gpointer data)
{
    plain.objective(x, values, data);
    *values = survives(0, x) ? *values : -INFINITY;
    return TRUE;
}

static gboolean gradient(const double *x, double *values, gpointer data)
{
    plain.gradient(x, values, data);
    *values = survives(1, x) ? *values : NAN;
    return TRUE;
}

static gboolean constraints(const double *x, double *values, gpointer data)
{
    return plain.constraints(x, values, data) && survives(2, x);
}

static gboolean jacobian(const double *x, double *values, gpointer data)
{
    return plain.jacobian(x, values, data) && survives(3, x);
}

static gboolean hessian(const double *x, double weight, const double *weights, double *values,
                        gpointer data)
{
    return plain.hessian(x, weight, weights, values, data) && survives(4, x);
}

static void test_undefined(void)
{
    static const char *const names[] = {"the objective is", "the gradient is",
                                        "the constraint function is", "the Jacobian is",
                                        "the Hessian is"};
    g_autoptr(QpfProblem) problem = test_builtin("hs12");
    plain = *problem;
    qpf_problem_set_objective(problem, objective, gradient);
    qpf_problem_set_constraints(problem, constraints, jacobian);
    qpf_problem_set_hessian(problem, hessian);
    for (failing = 0; failing < 5; failing++) {
        failures = 0;
        qpf_problem_set_start(problem, VALUES(0, 2.5));
        g_autoptr(QpfResult) result = test_solve(problem, "");
        assert_status(result, "optimal");
        g_assert_cmpint(failures, >, 0);
        qpf_problem_set_start(problem, VALUES(0, 4));
        test_refused(problem, "", names[failing]);
    }
}

static void test_warm_start(void)
{
    static const char *const names[] = {"hs113", "hs44", "banded:50", "control:20"};
    for (gsize i = 0; i < G_N_ELEMENTS(names); i++) {
        g_autoptr(QpfProblem) problem = test_builtin(names[i]);
        g_autoptr(QpfResult) cold = test_solve(problem, "");
        qpf_problem_set_start(problem, qpf_result_x(cold));
        for (int with_bounds = 0; with_bounds < 2; with_bounds++) {
            qpf_problem_set_start_multipliers(problem, qpf_result_multipliers(cold),
                                              with_bounds ? qpf_result_bound_multipliers(cold)
                                                          : NULL);
            g_autoptr(QpfResult) warm = test_solve(problem, "warm_start=yes");
            assert_status(warm, "optimal");
            g_assert_cmpfloat(qpf_result_figure(warm, QPF_FIGURE_ITERATIONS), <=, 2);
        }
    }
}

int main(int argc, char **argv)
{
    test_begin(&argc, &argv);
    g_test_add_func("/endings/limits", test_limits);
    g_test_add_func("/endings/best-point", test_best_point_is_returned);
    g_test_add_func("/endings/failure", test_failure);
    g_test_add_func("/endings/stepping", test_stepping);
    g_test_add_data_func("/endings/unbounded/default", "", test_unbounded);
    g_test_add_data_func("/endings/unbounded/lbfgs", "hessian=lbfgs", test_unbounded);
    g_test_add_func("/endings/undefined", test_undefined);
    g_test_add_func("/endings/warm-start", test_warm_start);
    return test_finish();
}
