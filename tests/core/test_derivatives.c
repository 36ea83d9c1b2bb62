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
    g_test_add_func("/derivatives/checker", test_checker_names_the_entry);
    return test_finish();
}
