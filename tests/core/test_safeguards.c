/* What keeps the default method from jamming: the safe step, the barrier and restoration. */
#include "io/trace/reader.h"
#include "tests/formula.h"
#include "tests/support.h"

/* Halves its step each time, so that the steps add up to next to nothing. */
static double vanishing_search(gpointer state G_GNUC_UNUSED, QpfIterate *it)
{
    double t = ldexp(1e-12, -MIN(qpf_iterate_count(it, QPF_COUNT_ITERATION), 20));
    return qpf_iterate_try(it, t) == QPF_TRIAL_FEASIBLE && qpf_iterate_accepts(it, t, 0) ? t : 0;
}

static double no_search(gpointer state G_GNUC_UNUSED, QpfIterate *it G_GNUC_UNUSED)
{
    return 0;
}

static double search_that_fails_once(gpointer state G_GNUC_UNUSED, QpfIterate *it)
{
    for (int k = 0; k < 50 && qpf_iterate_count(it, QPF_COUNT_ITERATION) != 3; k++) {
        double t = ldexp(1, -k);
        if (qpf_iterate_try(it, t) == QPF_TRIAL_FEASIBLE && qpf_iterate_accepts(it, t, 0))
            return t;
    }
    return 0;
}

#define SEARCH(label, function)                                                                    \
    {                                                                                              \
        .base = {.size = sizeof(QpfLineSearch),                                                    \
                 .kind = QPF_KIND_LINE_SEARCH,                                                     \
                 .name = (label),                                                                  \
                 .help = (label)},                                                                 \
        .search = (function)                                                                       \
    }

static QpfResult *solve_with_faulty_search(QpfProblem *problem, const char *words)
{
    static const QpfLineSearch searches[] = {SEARCH("vanishing", vanishing_search),
                                             SEARCH("failing", no_search),
                                             SEARCH("once", search_that_fails_once)};
    g_autoptr(QpfOptions) options = qpf_options_new();
    for (gsize i = 0; i < G_N_ELEMENTS(searches); i++)
        g_assert_true(
            qpf_registry_add_strategy(qpf_options_registry(options), &searches[i].base, NULL));
    g_assert_true(qpf_options_parse(options, words, NULL));
    return qpf_solve(problem, options, NULL);
}

/* The start is in a corner, where both multipliers are negative. The answer is (1, 1) / √2. */
static void test_safe_steps_converge(gconstpointer search)
{
    g_autoptr(QpfProblem) problem = test_formula("min (x - 2)^2 + (y - 2)^2; x^2 + y^2 <= 1; x in "
                                                 "0 inf; y in 0 inf; x from 1e-12; y from 1e-12;");
    test_guard(problem, 0);
    for (int safe = 0; safe < 2; safe++) {
        g_autofree char *words =
            g_strdup_printf("line_search=%s scaling=no start_margin=0 max_iter=400 safeguard=%d",
                            (const char *)search, safe);
        g_autoptr(QpfResult) result = solve_with_faulty_search(problem, words);
        assert_near(qpf_result_x(result)[0], safe ? G_SQRT2 / 2 : 0, 1e-3);
        assert_near(qpf_result_x(result)[1], safe ? G_SQRT2 / 2 : 0, 1e-3);
    }
}

/* For f = x and x > 0 at x = 1, (1) gives d⁰ = −1/2, λ⁰ = 1/2, Γ = 1/2, ρ = 1/6 and d = −5/12. */
static void test_safe_step_by_hand(void)
{
    g_autoptr(QpfProblem) problem = test_formula("min x; x in 0 inf; x from 1;");
    g_autoptr(QpfResult) result =
        solve_with_faulty_search(problem, "line_search=failing scaling=no max_iter=1");
    assert_near(qpf_result_x(result)[0], 7.0 / 12, 1e-14);
}

static void test_usual_steps_return(void)
{
    g_autoptr(QpfProblem) problem =
        test_formula("min 10000000 + 100*(y - x^2)^2 + (1 - x)^2; x from -1.2; y from 1;");
    g_autoptr(QpfResult) result =
        solve_with_faulty_search(problem, "line_search=once scaling=no trace=outage.h5");
    g_autoptr(QpfTrace) trace = qpf_trace_open("outage.h5", NULL);
    g_autofree double *kind = qpf_trace_read_all(trace, "step_kind");
    int safe = 0;
    for (int k = 0; k < qpf_trace_rows(trace); k++)
        safe += kind[k] == 1;
    assert_status(result, "optimal");
    assert_near(qpf_result_x(result)[0], 1, 1e-2);
    g_assert_cmpint(safe, ==, 1);
}

/* Wächter and Biegler's example, on which Newton's steps on the equalities jam at the bounds. */
static void test_jam_is_restored(void)
{
    g_autoptr(QpfProblem) problem = test_formula(
        "min x; x^2 - y = 1; x - z = 0.5; y in 0 inf; z in 0 inf; x from -2; y from 3; z from 1;");
    g_autoptr(QpfResult) result = test_solve(problem, "");
    assert_status(result, "optimal");
    assert_near(qpf_result_objective(result), 1, 1e-5);
}

/* The rows have no interior, and x and y tend to where their product has no gradient. */
static void test_no_interior(void)
{
    g_autoptr(QpfProblem) problem =
        test_formula("min (z - 2)^2 + (w - 1)^2 - x; x - y <= 0; 2*y - x <= 0; x*w + z = 1; x in 0 "
                     "1; y in 0 1; x from 0.5; y from 0.5;");
    g_autoptr(QpfResult) result = test_solve(problem, "");
    assert_status(result, "optimal");
    assert_near(qpf_result_objective(result), 1, 1e-5);
    g_assert_cmpfloat(qpf_result_figure(result, QPF_FIGURE_OBJECTIVE_EVALUATIONS), <, 40);
}

/* Any y >= |x| is as good as another, and a logarithmic barrier would carry it off. */
static void test_free_variable_stays(void)
{
    g_autoptr(QpfProblem) problem = test_formula(
        "min (x - 1)^4 + z; x^2 - y^2 <= 0; z - x = 0; y in 0 inf; x from 2; y from 3;");
    g_autoptr(QpfResult) result = test_solve(problem, "tol=1e-9");
    assert_status(result, "optimal");
    assert_near(qpf_result_x(result)[0], 1 - cbrt(0.25), 1e-5);
    g_assert_cmpfloat(qpf_result_x(result)[1], <, 1e3);
}

/* Without corrections the search cuts every step, and β must wait for it. */
static void test_cut_steps_do_not_jam(void)
{
    g_autoptr(QpfResult) result = test_solve_builtin("banded:80", "correction=none");
    assert_status(result, "optimal");
    g_assert_cmpfloat(qpf_result_figure(result, QPF_FIGURE_ITERATIONS), <, 40);
}

int main(int argc, char **argv)
{
    test_begin(&argc, &argv);
    g_test_add_data_func("/safeguards/vanishing-steps", "vanishing", test_safe_steps_converge);
    g_test_add_data_func("/safeguards/no-steps", "failing", test_safe_steps_converge);
    g_test_add_func("/safeguards/by-hand", test_safe_step_by_hand);
    g_test_add_func("/safeguards/usual-steps-return", test_usual_steps_return);
    g_test_add_func("/safeguards/jam", test_jam_is_restored);
    g_test_add_func("/safeguards/no-interior", test_no_interior);
    g_test_add_func("/safeguards/free-variable", test_free_variable_stays);
    g_test_add_func("/safeguards/cut-steps", test_cut_steps_do_not_jam);
    return test_finish();
}
