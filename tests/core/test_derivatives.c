#include "tests/support.h"

/* Many of these end in a corner, where no probe along a variable is feasible. */
static void test_differences_stay_feasible(void)
{
    for (const QpfProblemSpec *spec = qpf_problems_hs19; spec->name; spec++) {
        g_autoptr(QpfProblem) problem = test_builtin(spec->name);
        qpf_problem_set_objective(problem, problem->objective, NULL);
        qpf_problem_set_constraints(problem, problem->constraints, NULL);
        qpf_problem_set_hessian(problem, NULL);
        test_guard(problem, 0);
        g_autoptr(QpfResult) result = test_solve(problem, "");
        assert_status(result, "optimal");
        assert_near(qpf_result_objective(result), qpf_small_optimum(spec), 1e-6);
    }
}

static void test_sparse_differences(void)
{
    g_autoptr(QpfProblem) problem = test_builtin("control:12");
    g_autoptr(QpfResult) exact = test_solve(problem, "");
    qpf_problem_set_constraints(problem, problem->constraints, NULL);
    g_autoptr(QpfResult) result = test_solve(problem, "");
    assert_near(qpf_result_objective(result), qpf_result_objective(exact), 1e-6);
}

static double bowl(const double *x)
{
    return pow(x[0] - 3, 2) + pow(x[1] + 2, 2);
}

static double single_precision(const double *x)
{
    return (float)(500 + bowl(x));
}

static double four_decimals(const double *x)
{
    return round(1e4 * (7 + bowl(x))) / 1e4;
}

static double large_offset(const double *x)
{
    return 1e11 + bowl(x);
}

static double jittery(const double *x)
{
    return 1 + bowl(x) + 1e-6 * sin(1e12 * (x[0] + 1.7 * x[1]));
}

static void test_noise(void)
{
    double (*const functions[])(const double *) = {single_precision, four_decimals, large_offset,
                                                   jittery};
    for (gsize i = 0; i < 2 * G_N_ELEMENTS(functions); i++) {
        g_autoptr(QpfProblem) problem =
            test_model((TestModel){2, 0, functions[i / 2], .start = VALUES(1, 1)});
        g_autoptr(QpfOptions) options = test_options(i % 2 ? "differences.noise=1e-4" : "");
        g_autoptr(QpfResult) result = qpf_solve(problem, options, NULL);
        g_test_message("case %d", (int)i);
        gboolean certified = qpf_result_status(result) == QPF_STATUS_OPTIMAL;
        if (!certified)
            assert_status(result, "acceptable");
        g_assert_cmpfloat(bowl(qpf_result_x(result)), <, certified ? 1e-6 : 1e-3);
        g_assert_cmpfloat(qpf_result_figure(result, QPF_FIGURE_OBJECTIVE_EVALUATIONS), <,
                          certified ? 300 : 3000);
    }
}

static double single_valley(const double *x)
{
    return (float)(100 * pow(x[1] - x[0] * x[0], 2) + pow(1 - x[0], 2));
}

/* Forward differences of it are exactly 0 at many points. */
static void test_few_digits(void)
{
    g_autoptr(QpfProblem) problem =
        test_model((TestModel){2, 0, single_valley, .start = VALUES(-1.2, 1)});
    g_autoptr(QpfResult) result = qpf_solve(problem, NULL, NULL);
    g_assert_cmpfloat(qpf_result_objective(result), <, 1e-6);

    g_autoptr(QpfProblem) rounded =
        test_model((TestModel){2, 0, four_decimals, .start = VALUES(1, 1)});
    static const char *const blinding[] = {"differences.step=1e-9", "max_eval=3",
                                           "differences=forward"};
    for (gsize i = 0; i < G_N_ELEMENTS(blinding); i++) {
        g_autoptr(QpfOptions) options = test_options(blinding[i]);
        g_autoptr(QpfResult) blind = qpf_solve(rounded, options, NULL);
        g_assert_cmpint(qpf_result_status(blind), !=, QPF_STATUS_OPTIMAL);
        g_assert_cmpint(qpf_result_status(blind), !=, QPF_STATUS_ACCEPTABLE);
    }
}

/* At the start: one value of f and one or two for each variable. */
static void test_forward_first(void)
{
    g_autoptr(QpfProblem) problem = test_model((TestModel){2, 0, bowl, .start = VALUES(1, 1)});
    g_autoptr(QpfResult) forward = test_solve(problem, "max_iter=0"),
                         central = test_solve(problem, "max_iter=0 differences=central");
    g_autoptr(QpfResult) fixed =
        test_solve(problem, "max_iter=0 differences=central differences.step=1e-3");
    g_assert_cmpfloat(qpf_result_figure(forward, QPF_FIGURE_OBJECTIVE_EVALUATIONS), ==, 3);
    g_assert_cmpfloat(qpf_result_figure(fixed, QPF_FIGURE_OBJECTIVE_EVALUATIONS), ==, 5);
    g_assert_cmpfloat(qpf_result_figure(central, QPF_FIGURE_OBJECTIVE_EVALUATIONS), >, 5);
}

static void test_columns_are_grouped(void)
{
    g_autoptr(QpfProblem) problem = test_builtin("banded:500");
    qpf_problem_set_constraints(problem, problem->constraints, NULL);
    g_autoptr(QpfResult) result = test_solve(problem, "");
    assert_status(result, "optimal");
    g_assert_cmpfloat(qpf_result_figure(result, QPF_FIGURE_CONSTRAINT_EVALUATIONS), <, 500);
}

static QpfSolver *interrupted;
static int calls_left;

static double interrupting(const double *x)
{
    if (--calls_left == 0)
        qpf_solver_interrupt(interrupted);
    return bowl(x);
}

static void test_stopping_inside_a_gradient(void)
{
    g_autoptr(QpfProblem) problem =
        test_model((TestModel){2, 0, interrupting, .start = VALUES(1, 1)});
    calls_left = 0;
    g_autoptr(QpfResult) one_step = test_solve(problem, "max_iter=1");
    int accepted_at = -calls_left - 2;
    g_autofree char *words = g_strdup_printf("max_eval=%d", accepted_at + 1);
    g_autoptr(QpfResult) limited = test_solve(problem, words);
    assert_status(limited, "evaluation_limit");
    g_assert_cmpfloat(qpf_result_objective(limited), ==, qpf_result_objective(one_step));

    calls_left = accepted_at + 1;
    g_autoptr(QpfSolver) solver = interrupted = qpf_solver_new(problem, NULL, NULL);
    g_autoptr(QpfResult) result = qpf_solver_solve(solver);
    assert_status(result, "interrupted");
    g_assert_cmpint(calls_left, ==, 0);
    g_assert_cmpfloat(qpf_result_objective(result), ==, qpf_result_objective(one_step));
}

static QpfProblem plain;
static int faulty;

static gboolean gradient(const double *x, double *values, gpointer data)
{
    plain.gradient(x, values, data);
    values[2] += faulty == 0;
    return TRUE;
}

static gboolean jacobian(const double *x, double *values, gpointer data)
{
    plain.jacobian(x, values, data);
    values[1 * 4 + 3] *= faulty == 1 ? 1.01 : 1;
    return TRUE;
}

static gboolean hessian(const double *x, double weight, const double *weights, double *values,
                        gpointer data)
{
    plain.hessian(x, weight, weights, values, data);
    values[1 * 4 + 1] += faulty == 2 ? weight : faulty == 3 ? weights[2] : 0;
    return TRUE;
}

static void test_checker_names_the_entry(void)
{
    static const char *const messages[] = {
        "the gradient is wrong: entry x3, index [2], is -20, but finite differences give -21",
        "the Jacobian is wrong: entry (c2, x4), index [1][3]",
        "the objective (with weight 0.7) is wrong: entry (x2, x2)",
        "the constraints is wrong: entry (x2, x2)"};
    g_autoptr(QpfProblem) problem = test_builtin("hs43");
    plain = *problem;
    qpf_problem_set_objective(problem, plain.objective, gradient);
    qpf_problem_set_constraints(problem, plain.constraints, jacobian);
    qpf_problem_set_hessian(problem, hessian);
    test_guard(problem, 0);
    for (faulty = 0; faulty < 4; faulty++)
        test_refused(problem, "check_derivatives=yes", messages[faulty]);

    /* From outside, the gradient can be checked only after Phase I. */
    faulty = 0;
    qpf_problem_set_start(problem, VALUES(5, 5, 5, 5));
    g_autoptr(QpfResult) result = test_solve(problem, "check_derivatives=yes");
    assert_status(result, "evaluation_error");
    assert_contains(qpf_result_message(result), "entry x3");
}

int main(int argc, char **argv)
{
    test_begin(&argc, &argv);
    g_test_add_func("/derivatives/differences-stay-feasible", test_differences_stay_feasible);
    g_test_add_func("/derivatives/sparse-differences", test_sparse_differences);
    g_test_add_func("/derivatives/noise", test_noise);
    g_test_add_func("/derivatives/few-digits", test_few_digits);
    g_test_add_func("/derivatives/forward-first", test_forward_first);
    g_test_add_func("/derivatives/columns-are-grouped", test_columns_are_grouped);
    g_test_add_func("/derivatives/stopping-inside-a-gradient", test_stopping_inside_a_gradient);
    g_test_add_func("/derivatives/checker", test_checker_names_the_entry);
    return test_finish();
}
