/* Algorithm 2.1 against its reference iterates, its lemmas and its claims. */
#include "tests/support.h"

#include "io/trace/reader.h"
#include "strategies/builtin.h"

#include <lapacke.h>

enum {
    HS19 = 19,
    MAX_ORDER = 32,
    MAX_ROWS = 200
};

static gboolean compare_with_reference(const QpfRecord *record, gpointer data)
{
    /* x, μ, λ^k0, ρ and t, from an independent prototype. */
    static const double reference[4][12] = {
        {0, 0, 0, 0, 1, 1, 1, 0.14236757, 0.007169591, 0.14696859, 0.73643752, 0.0078125},
        {-0.27599883, 0.23958516, 0.091441673, 0.19328922, 54.199908, 54.199908, 54.199908,
         10.992985, 1.8370611, 2.4115045, 0.033998742, 0.0625},
        {0.10201682, 0.59852022, 0.15124174, 0.74507232, 12.18283, 12.18283, 12.18283, 6.6402999,
         1.3811314, 4.4390984, 0.065408489, 0.5},
        {-0.7517502, -0.65407966, 1.3364358, 1.4565207, 6.6402999, 4.1030566, 4.4390984, 3.4992787,
         -3.8035984, 2.5677431, 0.13411225, 0.03125}};
    int *k = data;
    double row[12];
    memcpy(row, qpf_record_vector(record, "x", NULL), 4 * sizeof *row);
    memcpy(row + 4, qpf_record_vector(record, "mu", NULL), 3 * sizeof *row);
    memcpy(row + 7, qpf_record_vector(record, "lambda0", NULL), 3 * sizeof *row);
    row[10] = qpf_record_scalar(record, "rho");
    row[11] = qpf_record_scalar(record, "t");
    for (int i = 0; i < 12 && *k < 4; i++)
        g_assert_cmpfloat(fabs(row[i] - reference[*k][i]), <=, 1e-7 * fabs(reference[*k][i]));
    return ++*k < 4;
}

static QpfResult *observe(QpfProblem *problem, const QpfOptions *options, QpfObserverFunc observer,
                          gpointer data)
{
    g_autoptr(QpfSolver) solver = qpf_solver_new(problem, options, NULL);
    qpf_solver_observe(solver, observer, data, NULL);
    return qpf_solver_solve(solver);
}

static void test_reference_iterates(void)
{
    g_autoptr(QpfProblem) problem = test_builtin("hs43");
    g_autoptr(QpfOptions) options =
        test_options("preset=paper c1=0.1 nu=2.5 theta=0.1 mu0=1 mu_max=1e4 line_search.tau=0.5 "
                     "correction.kappa=0.5");
    int rows = 0;
    g_autoptr(QpfResult) result = observe(problem, options, compare_with_reference, &rows);
    assert_status(result, "interrupted");
    g_assert_cmpint(rows, ==, 5);
}

/* The first iterates are fixed by the formulas. Rounding in the BLAS grows from step to step, and
 * can change a late trial's fate, so the counts and the last point have room. The certificate may
 * ask for a few iterates beyond those of the file. */
static void assert_pinned(char **words)
{
    g_autoptr(QpfResult) result = test_solve_builtin(words[0], "preset=paper trace=pinned.h5");
    g_autoptr(QpfTrace) trace = qpf_trace_open("pinned.h5", NULL);
    double iterations = g_ascii_strtod(words[1], NULL),
           evaluations = g_ascii_strtod(words[2], NULL);
    int end = qpf_trace_rows(trace) - 1, last = MIN(end, (int)iterations),
        n = qpf_trace_width(trace, "x");
    g_test_message("%s", words[0]);
    assert_status(result, "optimal");
    g_assert_cmpfloat(last, >=, 0.9 * iterations);
    g_assert_cmpfloat(end, <=, 1.1 * iterations + 3);
    g_autofree double *x = qpf_trace_read_all(trace, "x"), *nf = qpf_trace_read_all(trace, "nf");
    g_assert_cmpfloat(fabs(nf[last] - evaluations), <=, 0.1 * evaluations);
    const int rows[] = {0, MIN(3, last), last};
    for (int k = 0; k < 3 * n; k++)
        assert_near(x[rows[k / n] * n + k % n], g_ascii_strtod(words[3 + k], NULL),
                    k < 2 * n ? 1e-8 : 1e-5);
}

/* With the preset's own parameters, and through Phase I where the start needs it. */
static void test_pinned_iterates(void)
{
    g_autofree char *text = NULL;
    g_assert_true(g_file_get_contents(test_data("paper-iterates.txt"), &text, NULL, NULL));
    g_auto(GStrv) lines = g_strsplit(g_strchomp(text), "\n", -1);
    g_assert_cmpint(g_strv_length(lines), ==, 48);
    for (char **line = lines + 2; *line; line++) {
        g_auto(GStrv) words = g_strsplit(*line, " ", -1);
        assert_pinned(words);
    }
}

/* Solves V^k z = rhs in place, by LU of the matrix exactly as the paper prints it. */
static void solve_full(const QpfIterate *it, double *rhs)
{
    int n = qpf_iterate_count(it, QPF_COUNT_VARIABLES), m = qpf_iterate_count(it, QPF_COUNT_ROWS),
        pivots[MAX_ORDER];
    const int *source;
    const double *coefficient;
    const QpfMatrix *jacobian = qpf_iterate_jacobian(it, &source, &coefficient);
    double v[MAX_ORDER][MAX_ORDER] = {{0}};
    for (int j = 0; j < n; j++) {
        double image[MAX_ORDER] = {0}, *unit = image + qpf_matrix_rows(jacobian);
        unit[j] = 1;
        qpf_matrix_apply(qpf_iterate_hessian(it), unit, v[j]);
        qpf_matrix_apply(jacobian, unit, image);
        v[j][j] += qpf_iterate_scalar(it, QPF_SCALAR_SHIFT);
        for (int i = 0; i < m; i++) {
            v[j][n + i] = coefficient[i] * image[source[i]];
            v[n + i][j] = qpf_iterate_vector(it, QPF_VECTOR_XI)[i] * v[j][n + i];
            v[n + i][n + i] = qpf_iterate_vector(it, QPF_VECTOR_DIAGONAL)[i];
        }
    }
    g_assert_cmpint(LAPACKE_dgesv(LAPACK_ROW_MAJOR, n + m, 1, v[0], MAX_ORDER, pivots, rhs, 1), ==,
                    0);
}

static void assert_same(int count, const double *actual, const double *expected)
{
    for (int i = 0; i < count; i++)
        g_assert_cmpfloat(fabs(actual[i] - expected[i]), <=,
                          1e-6 * qpf_norm(count, expected) + 1e-8);
}

/* The paper's direction, checked against (3) to (7) by LU, and against Lemma 3.4. */
static double checked_direction(gpointer state, QpfIterate *it, const QpfSolution *out)
{
    double rho = qpf_direction_paper.compute(state, it, out);
    int n = qpf_iterate_count(it, QPF_COUNT_VARIABLES), m = qpf_iterate_count(it, QPF_COUNT_ROWS);
    const double *gradient = qpf_iterate_vector(it, QPF_VECTOR_GRADIENT),
                 *xi = qpf_iterate_vector(it, QPF_VECTOR_XI);
    double z[3][MAX_ORDER] = {{0}}, fourth_powers = 0, sum = 0, bend = 0,
           theta = qpf_iterate_option(it, "theta");
    for (int system = 0; system < 3; system++) {
        qpf_axpy(n, -1, gradient, z[system]);
        bend = system == 2 ? pow(qpf_norm(n, z[1]), qpf_iterate_option(it, "nu")) : 0;
        for (int i = 0; i < m && system > 0; i++)
            z[system][n + i] = xi[i] * (pow(fmin(z[0][n + i], 0), 3) - bend);
        solve_full(it, z[system]);
    }
    for (int i = 0; i < m; i++) {
        fourth_powers += pow(fmin(z[0][n + i], 0), 4);
        sum += z[0][n + i];
    }
    double slope0 = qpf_dot(n, z[0], gradient), slope1 = qpf_dot(n, z[1], gradient), hd[MAX_ORDER];
    double rounding = 1e-9 * fabs(slope1) + 1e-13 * fmax(1, qpf_dot(n, gradient, gradient));
    const QpfSolution *predictor = qpf_iterate_predictor(it);
    assert_same(n, predictor->d, z[0]);
    assert_same(m, predictor->lambda, z[0] + n);
    assert_near(rho, (theta - 1) * slope1 / (1 + fabs(sum) * bend), 1e-7);
    for (int j = 0; j < n; j++)
        z[2][j] = (1 - rho) * z[1][j] + rho * z[2][j];
    assert_same(n, out->d, z[2]);

    qpf_matrix_apply(qpf_iterate_hessian(it), predictor->d, hd);
    double least =
        qpf_iterate_scalar(it, QPF_SCALAR_SHIFT) * qpf_dot(n, predictor->d, predictor->d);
    double curvature = qpf_dot(n, predictor->d, hd) + least;
    g_assert_cmpfloat(least, <=, curvature);
    g_assert_cmpfloat(curvature, <=, -slope0 + rounding);
    g_assert_cmpfloat(fabs(slope1 - (slope0 - fourth_powers)), <=, rounding);
    g_assert_cmpfloat(qpf_dot(n, out->d, gradient), <=, theta * slope1 + rounding);
    return rho;
}

typedef struct {
    int rows;
    double f[MAX_ROWS], t[MAX_ROWS], slope[MAX_ROWS], step[MAX_ROWS];
} History;

static gboolean remember(const QpfRecord *record, gpointer data)
{
    History *history = data;
    int m, k = history->rows++;
    const double *g = qpf_record_vector(record, "g", &m);
    for (int i = 0; i < m; i++)
        g_assert_cmpfloat(g[i], <, 0); /* (11) */
    history->f[k] = qpf_record_scalar(record, "f");
    history->t[k] = qpf_record_scalar(record, "t");
    history->slope[k] = qpf_record_scalar(record, "slope");
    history->step[k] = qpf_record_scalar(record, "step_norm");
    return history->rows < MAX_ROWS - 1;
}

static void test_every_iteration(gconstpointer preset)
{
    QpfDirection checked = qpf_direction_paper;
    checked.base.name = "checked";
    checked.compute = checked_direction;
    g_autoptr(QpfOptions) options = test_options(preset);
    g_assert_true(qpf_registry_add_strategy(qpf_options_registry(options), &checked.base, NULL));
    g_assert_true(qpf_options_parse(options, "direction=checked theta=0.45", NULL));

    double iterations = 0, evaluations = 0;
    for (const QpfProblemSpec *spec = qpf_problems_hs19; spec < qpf_problems_hs19 + HS19; spec++) {
        g_autoptr(QpfProblem) problem = test_builtin(spec->name);
        test_guard(problem, 0);
        History h = {0};
        g_autoptr(QpfResult) result = observe(problem, options, remember, &h);
        assert_status(result, "optimal");
        assert_near(qpf_result_objective(result), qpf_small_optimum(spec), 1e-6);
        for (int k = 0; k + 1 < h.rows; k++) /* (10) */
            g_assert_cmpfloat(h.f[k + 1], <=,
                              h.f[k] + 0.45 * h.t[k] * h.slope[k] + 3e-15 * fabs(h.f[k]));
        iterations += qpf_result_figure(result, QPF_FIGURE_ITERATIONS);
        evaluations += qpf_result_figure(result, QPF_FIGURE_OBJECTIVE_EVALUATIONS);
    }
    g_assert_cmpfloat(iterations, <=, 340);
    g_assert_cmpfloat(evaluations, <=, 820);
}

static void test_superlinear(void)
{
    static const char *const regular[] = {"hs12", "hs29", "hs35", "hs43"};
    for (gsize i = 0; i < G_N_ELEMENTS(regular); i++) {
        g_autoptr(QpfProblem) problem = test_builtin(regular[i]);
        g_autoptr(QpfOptions) options = test_options("preset=paper");
        History h = {0};
        g_autoptr(QpfResult) result = observe(problem, options, remember, &h);
        assert_status(result, "optimal");
        int last = h.rows - 2;
        g_assert_cmpfloat(h.t[last], ==, 1);
        g_assert_cmpfloat(h.t[last - 1], ==, 1);
        g_assert_cmpfloat(h.step[last], <, 0.005 * h.step[last - 2]);
    }
}

/* x_1 enters only to the fourth power, so H tends to a singular matrix. */
static double flat(const double *x)
{
    return -x[0] + pow(x[1], 4);
}

/* All three are active at (1, 0), with parallel gradients. */
static void thrice(const double *x, double *c)
{
    c[0] = x[0] - 1;
    c[1] = 2 * x[0] - 2;
    c[2] = x[0] * x[0] * x[0] - 1;
}

static void test_degenerate(void)
{
    g_autoptr(QpfProblem) problem =
        test_model((TestModel){2, 3, flat, thrice, .start = VALUES(0.2, 0.7)});
    g_autoptr(QpfResult) result = test_solve(problem, "preset=paper");
    assert_status(result, "optimal");
    assert_near(qpf_result_objective(result), -1, 1e-6);
    assert_near(qpf_dot(3, qpf_result_multipliers(result), VALUES(1, 2, 3)), 1, 1e-5);
}

static void test_jam(void)
{
    int solved = 0;
    for (const QpfProblemSpec *spec = qpf_problems_hs19; spec < qpf_problems_hs19 + HS19; spec++) {
        g_autoptr(QpfResult) result =
            test_solve_builtin(spec->name, "preset=paper c1=0.1 max_iter=500");
        solved += qpf_result_status(result) == QPF_STATUS_OPTIMAL;
    }
    g_assert_cmpint(solved, <, HS19);
}

int main(int argc, char **argv)
{
    test_begin(&argc, &argv);
    g_test_add_func("/paper/reference-iterates", test_reference_iterates);
    g_test_add_func("/paper/pinned-iterates", test_pinned_iterates);
    g_test_add_data_func("/paper/every-iteration", "preset=paper", test_every_iteration);
    g_test_add_data_func("/paper/every-iteration-qi-qi", "preset=qi-qi", test_every_iteration);
    g_test_add_func("/paper/superlinear", test_superlinear);
    g_test_add_func("/paper/degenerate", test_degenerate);
    g_test_add_func("/paper/large-c1-jams", test_jam);
    return test_finish();
}
