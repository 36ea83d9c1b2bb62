/* What real models have and the paper's do not, under every preset. */
#include "tests/support.h"

static double sum(const double *x)
{
    return x[0] + x[1];
}

static double bowl(const double *x)
{
    return pow(x[0] - 2, 2) + pow(x[1] - 1, 2);
}

static void radius(const double *x, double *c)
{
    c[0] = x[0] * x[0] + x[1] * x[1];
}

static QpfResult *solve(TestModel model, const char *words, const char *status)
{
    g_autoptr(QpfProblem) problem = test_model(model);
    test_guard(problem, 0);
    QpfResult *result = test_solve(problem, words);
    assert_status(result, status);
    return result;
}

static void test_starts(gconstpointer preset)
{
    for (const QpfProblemSpec *spec = qpf_problems_hs19; spec->name; spec++) {
        if (strcmp(spec->set, "boundary") != 0)
            continue;
        g_autoptr(QpfResult) result = test_solve_builtin(spec->name, preset);
        assert_status(result, "optimal");
        assert_near(qpf_result_objective(result), qpf_small_optimum(spec), 1e-6);
    }
    g_autoptr(QpfResult) far = solve(
        (TestModel){2, 1, sum, radius, VALUES(300, -40), .c_upper = VALUES(2)}, preset, "optimal");
    assert_near(qpf_result_objective(far), -2, 1e-6);
    /* The violation is stationary at this start. */
    g_autoptr(QpfResult) top =
        solve((TestModel){2, 1, bowl, radius, .c_lower = VALUES(20)}, preset, "optimal");
    assert_near(qpf_result_objective(top), 5, 1e-6);
}

static void test_equality(gconstpointer preset)
{
    g_autoptr(QpfResult) result = solve((TestModel){2, 1, sum, radius, VALUES(2, 0.5),
                                                    VALUES(-0.6, -9), NULL, VALUES(1), VALUES(1)},
                                        preset, "optimal");
    assert_near(qpf_result_x(result)[1], -0.8, 1e-5);
    assert_near(qpf_result_multipliers(result)[0], 0.625, 1e-5);
    assert_near(qpf_result_bound_multipliers(result)[0], -0.25, 1e-5);
}

static void test_range_and_sense(gconstpointer preset)
{
    for (int maximise = 0; maximise < 2; maximise++) {
        g_autoptr(QpfProblem) problem = test_model((TestModel){
            2, 1, bowl, radius, VALUES(3, 4), .c_lower = VALUES(20), .c_upper = VALUES(45)});
        qpf_problem_set_maximise(problem, maximise);
        g_autofree char *words = g_strconcat(preset, " tol=1e-7", NULL);
        g_autoptr(QpfResult) result = test_solve(problem, words);
        assert_status(result, "optimal");
        assert_near(qpf_result_objective(result), maximise ? 80 : 5, 1e-6);
        assert_near(qpf_result_multipliers(result)[0], maximise ? -4.0 / 3 : -0.5, 1e-5);
    }
}

static void test_fixed_variable(gconstpointer preset)
{
    g_autoptr(QpfProblem) problem = test_builtin("hs12");
    qpf_problem_set_bounds(problem, VALUES(-9, 4), VALUES(9, 4));
    test_guard(problem, 0);
    g_autoptr(QpfResult) result = test_solve(problem, preset);
    assert_near(qpf_result_x(result)[0], 1.5, 1e-6);
    assert_near(qpf_result_bound_multipliers(result)[1], 0.5 - 8 * 9.5 / 12, 1e-5);

    g_autoptr(QpfResult) all = solve(
        (TestModel){2, 0, bowl, .lower = VALUES(1, 1), .upper = VALUES(1, 1)}, preset, "optimal");
    g_assert_cmpfloat(qpf_result_objective(all), ==, 1);
}

static void circle_and_line(const double *x, double *c)
{
    radius(x, c);
    c[1] = x[0] - x[1];
}

static void test_no_objective(gconstpointer preset)
{
    g_autoptr(QpfResult) result =
        solve((TestModel){2, 2, NULL, circle_and_line, VALUES(1, 5), .c_lower = VALUES(2, 0.5),
                          .c_upper = VALUES(2, 9)},
              preset, "optimal");
    assert_near(qpf_result_constraints(result)[0], 2, 1e-6);
    g_assert_cmpfloat(qpf_result_figure(result, QPF_FIGURE_OBJECTIVE_EVALUATIONS), ==, 0);
}

static void both_ways(const double *x, double *c)
{
    c[0] = x[0] + x[1] - 1;
    c[1] = -c[0];
}

static gboolean both_ways_jacobian(const double *x G_GNUC_UNUSED, double *values,
                                   gpointer data G_GNUC_UNUSED)
{
    memcpy(values, VALUES(1, 1, -1, -1), 4 * sizeof *values);
    return TRUE;
}

static gboolean bowl_gradient(const double *x, double *values, gpointer data G_GNUC_UNUSED)
{
    memcpy(values, VALUES(2 * (x[0] - 2), 2 * (x[1] - 1)), 2 * sizeof *values);
    return TRUE;
}

static void test_no_interior(gconstpointer preset)
{
    g_autoptr(QpfProblem) problem =
        test_model((TestModel){2, 2, bowl, both_ways, .start = VALUES(5, 5)});
    qpf_problem_set_objective(problem, problem->objective, bowl_gradient);
    qpf_problem_set_constraints(problem, problem->constraints, both_ways_jacobian);
    test_guard(problem, 1e-8);
    g_autoptr(QpfResult) result = test_solve(problem, preset);
    g_assert_true(test_has_note(result, "widened"));
    g_assert_cmpfloat(qpf_result_figure(result, QPF_FIGURE_WIDENING), <=, 1e-8);
    g_assert_cmpfloat(qpf_result_figure(result, QPF_FIGURE_VIOLATION), <=, 1e-8);
    if (strstr(preset, "default")) /* the paper's direction cannot follow so thin a set */
        assert_near(qpf_result_objective(result), 2, 1e-6);

    g_autofree char *words = g_strconcat(preset, " widen=no", NULL);
    g_autoptr(QpfResult) strict = test_solve(problem, words);
    assert_status(strict, "stalled");
    assert_contains(qpf_result_message(strict), "no strict interior");
    g_assert_cmpfloat(qpf_result_figure(strict, QPF_FIGURE_OBJECTIVE_EVALUATIONS), ==, 0);
}

static void test_infeasible(gconstpointer preset)
{
    for (int equality = 0; equality < 2; equality++) {
        g_autoptr(QpfProblem) problem =
            test_model((TestModel){2, 2, bowl, circle_and_line, .c_lower = VALUES(0, 3),
                                   .c_upper = VALUES(1, equality ? 3 : 9)});
        qpf_problem_set_names(problem, NULL, (const char *const[]){"disc", "gap"});
        g_autoptr(QpfResult) result = test_solve(problem, preset);
        assert_status(result, "infeasible");
        assert_contains(qpf_result_message(result), equality ? "gap = 3" : "gap >= 3");
    }
}

static double first(const double *x)
{
    return x[0];
}

/* A filter that never restores lets the multipliers, and with them the curvature, grow out of
 * bounds. */
static void test_runaway_multipliers(void)
{
    g_autoptr(QpfResult) result =
        test_solve_builtin("blocked", "hessian=differences acceptance.patience=1000");
    if (qpf_result_status(result) == QPF_STATUS_OPTIMAL)
        assert_near(qpf_result_objective(result), 1, 1e-5);
    g_assert_cmpfloat(qpf_result_figure(result, QPF_FIGURE_ITERATIONS), >, 15);
}

static void test_restoration(void)
{
    g_autoptr(QpfResult) result = test_solve_builtin("blocked", "");
    assert_status(result, "optimal");
    assert_near(qpf_result_objective(result), 1, 1e-6);
}

/* A channel 1e-4 wide along a sine: only corrected steps can follow it. */
static void channel(const double *x, double *c)
{
    c[0] = sin(x[0]) - x[1];
    c[1] = x[1] - sin(x[0]) - 1e-4;
}

static void test_narrow_channel(void)
{
    g_autoptr(QpfResult) result =
        solve((TestModel){2, 2, first, channel, VALUES(4, 0), .lower = VALUES(0, -9)},
              "max_iter=400", "optimal");
    assert_near(qpf_result_objective(result), 0, 1e-6);
}

static void test_badly_scaled(void)
{
    g_autoptr(QpfProblem) problem = test_builtin("hs100");
    qpf_problem_set_start(problem, VALUES(1e3, -1e3, 1e3, 1e3, -1e3, 1e3, 1e3));
    g_autoptr(QpfResult) result = test_solve(problem, "");
    assert_near(qpf_result_objective(result), 680.630057, 1e-7);
}

int main(int argc, char **argv)
{
    static const struct {
        const char *name;
        GTestDataFunc run;
    } tests[] = {{"starts", test_starts},
                 {"equality", test_equality},
                 {"range-and-sense", test_range_and_sense},
                 {"fixed-variable", test_fixed_variable},
                 {"no-objective", test_no_objective},
                 {"no-interior", test_no_interior},
                 {"infeasible", test_infeasible}};
    static const char *const presets[] = {"preset=default", "preset=paper", "preset=qi-qi"};
    test_begin(&argc, &argv);
    for (gsize p = 0; p < G_N_ELEMENTS(presets); p++) {
        for (gsize i = 0; i < G_N_ELEMENTS(tests); i++) {
            g_autofree char *path =
                g_strdup_printf("/models/%s/%s", tests[i].name, strchr(presets[p], '=') + 1);
            g_test_add_data_func(path, presets[p], tests[i].run);
        }
    }
    g_test_add_func("/models/restoration", test_restoration);
    g_test_add_func("/models/runaway-multipliers", test_runaway_multipliers);
    g_test_add_func("/models/narrow-channel", test_narrow_channel);
    g_test_add_func("/models/badly-scaled", test_badly_scaled);
    return test_finish();
}
