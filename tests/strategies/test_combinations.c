#include "tests/support.h"

#include "core/options/settings.h"

static gboolean uses(const QpfSettings *settings, QpfKind kind, const char *name)
{
    return strcmp(settings->text[kind], name) == 0;
}

/* The combinations that need not solve a problem, each for its reason. */
static gboolean is_excused(const QpfOptions *options, gboolean curved)
{
    QpfSettings settings;
    qpf_settings_init(&settings, options);
    gboolean converges_linearly = uses(&settings, QPF_KIND_HESSIAN, "identity");
    gboolean crawls = curved && (uses(&settings, QPF_KIND_CORRECTION, "none") ||
                                 uses(&settings, QPF_KIND_CORRECTION, "printed"));
    gboolean primal_dual = uses(&settings, QPF_KIND_MULTIPLIERS, "primal-dual");
    /* Small multipliers hide rows from `min`, and only Mehrotra's direction keeps them centred. */
    gboolean uncentred = primal_dual && (uses(&settings, QPF_KIND_NCP, "min") ||
                                         !uses(&settings, QPF_KIND_DIRECTION, "mehrotra"));
    return converges_linearly || crawls || uncentred;
}

/* Every way to choose a strategy of each kind from `first` to `last`. */
static void run_grid(const char *preset, QpfKind first, QpfKind last)
{
    /* The first and third have curved constraints. */
    static const char *const names[] = {"hs12", "hs35", "hs43", "hs44-book"};
    g_autoptr(QpfOptions) options = test_options(preset);
    int combinations = 1;
    for (QpfKind kind = first; kind <= last; kind++)
        combinations *= qpf_registry_count(options->registry, kind);
    for (int combination = 0; combination < combinations; combination++) {
        for (int kind = first, rest = combination; kind <= (int)last; kind++) {
            int count = qpf_registry_count(options->registry, kind);
            qpf_options_set(options, qpf_kind_name(kind),
                            qpf_registry_at(options->registry, kind, rest % count)->name, NULL);
            rest /= count;
        }
        for (gsize i = 0; i < G_N_ELEMENTS(names); i++) {
            g_autoptr(QpfProblem) problem = test_builtin(names[i]);
            test_guard(problem, 0);
            g_autoptr(QpfResult) result = test_solve_with(problem, options);
            if (qpf_result_status(result) == QPF_STATUS_STRATEGY_ERROR)
                g_error("%s with combination %d: %s", names[i], combination,
                        qpf_result_message(result));
            g_assert_cmpfloat(qpf_result_figure(result, QPF_FIGURE_VIOLATION), ==, 0);
            if (qpf_result_status(result) != QPF_STATUS_OPTIMAL &&
                !is_excused(options, i % 2 == 0)) {
                g_test_message("%s with combination %d: %s", names[i], combination,
                               qpf_result_message(result));
                g_test_fail();
            }
        }
    }
}

static void test_four_kinds(gconstpointer preset)
{
    run_grid(preset, QPF_KIND_NCP, QPF_KIND_LINE_SEARCH);
}

static void test_other_kinds(gconstpointer preset)
{
    /* The paper's direction takes powers of the multipliers, so it needs them near 1. */
    g_autofree char *words = g_strconcat(preset, " scaling.objective=3 scaling.rows=1", NULL);
    run_grid(words, QPF_KIND_LINE_SEARCH, QPF_KIND_KKT_SOLVER);
}

static double valley(const double *x)
{
    return 10 * pow(x[1] - x[0] * x[0], 2) + pow(1 - x[0], 2);
}

static void test_unconstrained(gconstpointer preset)
{
    g_autoptr(QpfProblem) problem = test_model((TestModel){2, 0, valley, .start = VALUES(-1.2, 1)});
    g_autoptr(QpfResult) result = test_solve(problem, preset);
    assert_status(result, "optimal");
    assert_near(qpf_result_x(result)[1], 1, 1e-5);
}

static void assert_hs19_totals(const char *words, double most_iterations, double most_evaluations)
{
    double iterations = 0, evaluations = 0;
    for (const QpfProblemSpec *spec = qpf_problems_hs19; strcmp(spec->set, "hs19") == 0; spec++) {
        g_autoptr(QpfResult) result = test_solve_builtin(spec->name, words);
        assert_status(result, "optimal");
        assert_near(qpf_result_objective(result), qpf_small_optimum(spec), 1e-6);
        iterations += qpf_result_figure(result, QPF_FIGURE_ITERATIONS);
        evaluations += qpf_result_figure(result, QPF_FIGURE_OBJECTIVE_EVALUATIONS);
    }
    g_assert_cmpfloat(iterations, <=, most_iterations);
    g_assert_cmpfloat(evaluations, <=, most_evaluations);
}

static void test_default_totals(void)
{
    assert_hs19_totals("hessian=bfgs", 230, 270);
    assert_hs19_totals("hessian=exact", 190, 190);
}

static void test_kkt_solvers_agree(void)
{
    static const char *const names[] = {"banded:80", "obstacle:9", "fit:40",
                                        "dense:30",  "entropy:90", "control:30"};
    static const char *const variants[] = {"kkt_solver=dense", "kkt_solver=sparse",
                                           "kkt_solver=sparse hessian=lbfgs"};
    for (gsize i = 0; i < G_N_ELEMENTS(names); i++) {
        g_autoptr(QpfResult) reference = test_solve_builtin(names[i], "kkt_solver=lu");
        for (gsize k = 0; k < G_N_ELEMENTS(variants); k++) {
            g_autoptr(QpfResult) result = test_solve_builtin(names[i], variants[k]);
            assert_status(result, "optimal");
            assert_near(qpf_result_objective(result), qpf_result_objective(reference), 2e-6);
        }
    }
}

/* At this size a dense n × n matrix would be refused for want of memory. */
static void test_nothing_is_square(void)
{
    g_autoptr(QpfResult) paper = test_solve_builtin(
        "banded:200000", "preset=paper hessian=lbfgs hessian.memory=2 max_iter=2");
    assert_status(paper, "iteration_limit");
    g_autoptr(QpfResult) dense_rows = test_solve_builtin("entropy:200000", "max_iter=2");
    assert_status(dense_rows, "iteration_limit");

    g_autoptr(QpfProblem) problem = test_builtin("banded:400000");
    test_refused(problem, "hessian=bfgs", "hessian=lbfgs");
    test_refused(problem, "kkt_solver=dense", "GB of memory");
    test_refused(problem, "kkt_solver=lu", "kkt_solver=sparse");
}

int main(int argc, char **argv)
{
    test_begin(&argc, &argv);
    g_test_add_data_func("/combinations/four-kinds/paper", "preset=paper max_iter=200",
                         test_four_kinds);
    g_test_add_data_func("/combinations/four-kinds/default", "max_iter=200", test_four_kinds);
    g_test_add_data_func("/combinations/other-kinds/paper", "preset=paper max_iter=200",
                         test_other_kinds);
    g_test_add_data_func("/combinations/other-kinds/default", "max_iter=200", test_other_kinds);
    g_test_add_data_func("/combinations/unconstrained/paper", "preset=paper", test_unconstrained);
    g_test_add_data_func("/combinations/unconstrained/default", "", test_unconstrained);
    g_test_add_func("/default/hs19-totals", test_default_totals);
    g_test_add_func("/large/kkt-solvers-agree", test_kkt_solvers_agree);
    g_test_add_func("/large/nothing-is-square", test_nothing_is_square);
    return test_finish();
}
