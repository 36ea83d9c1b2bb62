#include "tests/support.h"

#include "core/options/options.h"

static QpfProblem *small_instance(const QpfProblemSpec *spec)
{
    return spec->create(spec, MAX(spec->min_size, MIN(spec->max_size, 7)), NULL);
}

/* At the start, and at the solution, where other terms matter. */
static void test_derivatives(gconstpointer data)
{
    g_autoptr(QpfProblem) problem = small_instance(data);
    g_autoptr(QpfResult) first = test_solve(problem, "check_derivatives=yes");
    qpf_problem_set_start(problem, qpf_result_x(first));
    g_autoptr(QpfResult) second = test_solve(problem, "check_derivatives=yes");
    assert_status(second, "optimal");
}

static void test_optimum(gconstpointer data)
{
    const QpfProblemSpec *spec = data;
    g_autoptr(QpfResult) exact = test_solve_builtin(spec->name, "");
    g_autoptr(QpfResult) secant = test_solve_builtin(spec->name, "hessian=bfgs");
    assert_status(exact, "optimal");
    assert_status(secant, "optimal");
    double optimum = qpf_small_optimum(spec);
    assert_near(qpf_result_objective(exact),
                isnan(optimum) ? qpf_result_objective(secant) : optimum, 1e-5);
}

int main(int argc, char **argv)
{
    test_begin(&argc, &argv);
    g_autoptr(QpfOptions) options = qpf_options_new();
    for (int i = 0; i < qpf_registry_count(options->registry, QPF_CATEGORY_PROBLEMS); i++) {
        const QpfNamed *entry = qpf_registry_at(options->registry, QPF_CATEGORY_PROBLEMS, i);
        g_autofree char *derivatives = g_strconcat("/problems/derivatives/", entry->name, NULL);
        g_autofree char *optimum = g_strconcat("/problems/optimum/", entry->name, NULL);
        g_test_add_data_func(derivatives, entry->value, test_derivatives);
        g_test_add_data_func(optimum, entry->value, test_optimum);
    }
    return test_finish();
}
