/* Small models with what makes applied ones hard: fine meshes, degenerate vertices, rows without
 * interior. */
#include "tests/formula.h"
#include "tests/support.h"

enum {
    MOST_ROWS = 8
};

/* Steering p' = p / 2 + u from p = 1, at the cost ∫ p² + u², by the midpoint rule. The variables
 * are p_0, u_1, p_1, u_2 and so on. */
static gboolean mesh_cost(const double *x, double *f, gpointer data)
{
    int steps = GPOINTER_TO_INT(data);
    *f = qpf_dot(2 * steps + 1, x, x) / steps;
    return TRUE;
}

static gboolean mesh_gradient(const double *x, double *values, gpointer data)
{
    int steps = GPOINTER_TO_INT(data);
    for (int j = 0; j <= 2 * steps; j++)
        values[j] = 2 * x[j] / steps;
    return TRUE;
}

static gboolean mesh_jacobian(const double *x G_GNUC_UNUSED, double *values, gpointer data)
{
    int steps = GPOINTER_TO_INT(data);
    for (int i = 0; i < steps; i++)
        memcpy(values + 3 * i, VALUES(-steps - 0.25, -1, steps - 0.25), 3 * sizeof *values);
    return TRUE;
}

static gboolean mesh_dynamics(const double *x, double *c, gpointer data)
{
    int steps = GPOINTER_TO_INT(data);
    for (int i = 0; i < steps; i++, x += 2)
        c[i] = steps * (x[2] - x[0]) - 0.25 * (x[0] + x[2]) - x[1];
    return TRUE;
}

static gboolean mesh_hessian(const double *x G_GNUC_UNUSED, double weight,
                             const double *weights G_GNUC_UNUSED, double *values, gpointer data)
{
    int steps = GPOINTER_TO_INT(data);
    for (int j = 0; j <= 2 * steps; j++)
        values[j] = 2 * weight / steps;
    return TRUE;
}

static QpfProblem *mesh(int steps)
{
    int n = 2 * steps + 1;
    QpfProblem *problem = qpf_problem_new("mesh", n, steps);
    g_autofree int *rows = g_new(int, 9 * (gsize)steps);
    int *columns = rows + 3 * steps, *diagonal = columns + 3 * steps;
    for (int k = 0; k < 3 * steps; k++) {
        rows[k] = k / 3;
        columns[k] = 2 * (k / 3) + k % 3;
        diagonal[k] = k;
    }
    qpf_problem_set_data(problem, GINT_TO_POINTER(steps), NULL);
    qpf_problem_set_objective(problem, mesh_cost, mesh_gradient);
    qpf_problem_set_constraints(problem, mesh_dynamics, mesh_jacobian);
    qpf_problem_set_jacobian_pattern(problem, 3 * steps, rows, columns);
    qpf_problem_set_hessian(problem, mesh_hessian);
    qpf_problem_set_hessian_pattern(problem, n, diagonal, diagonal);
    memset(problem->lower, 0, steps * sizeof(double));
    problem->lower[steps] = problem->upper[steps] = 1;
    return problem;
}

/* The cost is k(0) for the Riccati equation k' = k² − k − 1 with k(1) = 0. */
static void test_fine_mesh(void)
{
    g_autoptr(QpfProblem) problem = mesh(100000);
    g_autoptr(QpfResult) result = test_solve(problem, "max_iter=3");
    double root = sqrt(1.25);
    assert_status(result, "optimal");
    assert_near(qpf_result_objective(result), 1 / (root / tanh(root) - 0.5), 1e-4);
}

static void test_solvers_agree(void)
{
    static const char *const names[] = {"control:60", "banded:80", "entropy:70", "twice"};
    static const char *const words[] = {"kkt_solver=indefinite", "kkt_solver=guarded",
                                        "kkt_solver=indefinite hessian=lbfgs"};
    for (gsize i = 0; i < G_N_ELEMENTS(names); i++) {
        g_autoptr(QpfResult) expected = test_solve_builtin(names[i], "kkt_solver=dense");
        for (gsize k = 0; k < G_N_ELEMENTS(words); k++) {
            g_autoptr(QpfResult) result = test_solve_builtin(names[i], words[k]);
            assert_status(result, "optimal");
            assert_near(qpf_result_objective(result), qpf_result_objective(expected), 1e-5);
        }
    }
}

/* K = I + w aaᵀ. With this w, forming it leaves nothing of I. */
static void test_heavy_row_keeps_its_digits(void)
{
    int slots[2];
    g_autoptr(QpfMatrix) h =
        qpf_matrix_new_sparse(2, 2, TRUE, 2, (const int[]){0, 1}, (const int[]){0, 1}, slots);
    g_autoptr(QpfMatrix) j =
        qpf_matrix_new_sparse(1, 2, FALSE, 2, (const int[]){0, 0}, (const int[]){0, 1}, slots);
    memcpy(qpf_matrix_values(j), VALUES(1, 1), 2 * sizeof(double));
    memcpy(qpf_matrix_values(h), VALUES(1, 1), 2 * sizeof(double));
    g_autoptr(QpfFactor) cholesky = qpf_factor_new(QPF_FACTOR_SPARSE, h, j, NULL),
                         indefinite = qpf_factor_new(QPF_FACTOR_INDEFINITE, h, j, NULL);
    const double *sigma = VALUES(0, 0), *w = VALUES(0x1p70);
    g_assert_false(qpf_factor_compute(cholesky, sigma, w));
    g_assert_true(qpf_factor_compute(indefinite, sigma, w));
    double d[2], v, jd;
    qpf_factor_solve(indefinite, VALUES(3, 1), VALUES(0), d, &v, &jd);
    assert_near(d[0], 1, 1e-14);
    assert_near(v, 2, 1e-14);
    qpf_matrix_values(h)[0] = -2;
    g_assert_false(qpf_factor_compute(indefinite, sigma, w));
}

/* min Σ (x_j − centre_j)² + `logarithm` x_1 log x_1 over linear rows in three variables. */
typedef struct {
    int m;
    double rows[MOST_ROWS][3], lower[MOST_ROWS], upper[MOST_ROWS], centre[3], logarithm;
} Linear;

static gboolean distance(const double *x, double *f, gpointer data)
{
    const Linear *self = data;
    *f = self->logarithm != 0 ? x[0] * log(x[0]) : 0;
    for (int j = 0; j < 3; j++)
        *f += pow(x[j] - self->centre[j], 2);
    return TRUE;
}

static gboolean distance_gradient(const double *x, double *values, gpointer data)
{
    const Linear *self = data;
    for (int j = 0; j < 3; j++)
        values[j] = 2 * (x[j] - self->centre[j]);
    values[0] += self->logarithm != 0 ? log(x[0]) + 1 : 0;
    return TRUE;
}

static gboolean linear_rows(const double *x, double *c, gpointer data)
{
    const Linear *self = data;
    for (int i = 0; i < self->m; i++)
        c[i] = qpf_dot(3, self->rows[i], x);
    return TRUE;
}

static gboolean linear_jacobian(const double *x G_GNUC_UNUSED, double *values, gpointer data)
{
    const Linear *self = data;
    memcpy(values, self->rows, self->m * sizeof self->rows[0]);
    return TRUE;
}

static QpfResult *solve_linear(Linear model)
{
    g_autoptr(QpfProblem) problem = qpf_problem_new("linear", 3, model.m);
    qpf_problem_set_data(problem, &model, NULL);
    qpf_problem_set_objective(problem, distance, distance_gradient);
    qpf_problem_set_constraints(problem, linear_rows, linear_jacobian);
    qpf_problem_set_limits(problem, model.lower, model.upper);
    qpf_problem_set_bounds(problem, VALUES(0, 0, 0), NULL);
    qpf_problem_set_linear_rows(problem, (const double[MOST_ROWS]){0}, (const double *)model.rows);
    return qpf_solve(problem, NULL, NULL);
}

/* x + y <= 0 forces both to 0, and then x + 2 z <= 2 is a bound. */
static void test_presolve(void)
{
    g_autoptr(QpfResult) result = solve_linear(
        (Linear){2, {{1, 0, 2}, {1, 1, 0}}, {-INFINITY, -INFINITY}, {2, 0}, {5, 1, 4}, 0});
    assert_status(result, "optimal");
    g_assert_true(test_has_note(result, "force 2 variables"));
    g_assert_cmpfloat(qpf_result_figure(result, QPF_FIGURE_WIDENING), ==, 0);
    assert_near(qpf_result_objective(result), 35, 1e-6);
    const double *y = qpf_result_multipliers(result), *z = qpf_result_bound_multipliers(result);
    assert_near(y[0], 3, 1e-5);
    assert_near(y[1], 7, 1e-5);
    g_assert_true(z[0] == 0 && z[2] == 0);
    assert_near(z[1], -5, 1e-5);
}

static void test_presolve_steps_back(void)
{
    g_autoptr(QpfResult) crossed =
        solve_linear((Linear){2, {{2, 0, 0}, {1, 0, 0}}, {4, -INFINITY}, {INFINITY, 1}, {0}, 0});
    assert_status(crossed, "infeasible");
    g_autoptr(QpfResult) undefined =
        solve_linear((Linear){1, {{1, 1, 0}}, {-INFINITY}, {0}, {1, 1, 1}, 1});
    g_assert_true(test_has_note(undefined, "widened"));
    assert_near(qpf_result_objective(undefined), 2, 1e-5);
}

/* Only the first has a Hessian that may be kept. */
static void test_polynomials_are_recognised(void)
{
    static const char *const models[] = {"min (x - 1)^2/3 + 2*x*y + y^2*4;",
                                         "min (x - 1)^2*y;",
                                         "min x^2/y;",
                                         "min x^3;",
                                         "min 2^x;",
                                         "min (x*y)^2;"};
    for (gsize i = 0; i < G_N_ELEMENTS(models); i++) {
        g_autoptr(QpfProblem) problem = test_formula(models[i]);
        double first[3] = {0}, second[3] = {0};
        problem->hessian(VALUES(2, 3), 1, NULL, first, problem->data);
        problem->hessian(VALUES(5, 7), 2, NULL, second, problem->data);
        g_assert_cmpint(second[0] == 2 * first[0], ==, i == 0);
    }
}

/* As a quotient, its Hessian would be one dense block. */
static void test_long_sum_over_a_constant(void)
{
    enum {
        N = 300
    };
    g_autoptr(GString) text = g_string_new(NULL);
    g_string_printf(text,
                    "g3 1 1 0\n%d 0 1 0 0\n0 1\n0 0\n0 %d 0\n0 0 0 1\n0 0 0 0 0\n0 %d\n0 0\n0 0 0 "
                    "0 0\nO0 0\no3\no54\n%d\n",
                    N, N, N, N);
    for (int j = 0; j < N; j++)
        g_string_append_printf(text, "o5\no0\nv%d\nn1\nn2\n", j);
    g_string_append(text, "n4\nb\n");
    for (int j = 0; j < N; j++)
        g_string_append(text, "2 1\n");
    g_string_append_printf(text, "G0 %d\n", N);
    for (int j = 0; j < N; j++)
        g_string_append_printf(text, "%d 0\n", j);
    test_write("sum.nl", text->str);
    g_autoptr(QpfProblem) problem = qpf_problem_read_nl("sum.nl", NULL);
    g_assert_cmpint(problem->hessian_pattern.count, ==, N);
    g_autoptr(QpfResult) result = test_solve(problem, "");
    assert_near(qpf_result_objective(result), N, 1e-6);
}

/* The step must not count as a new point merely because −0 + 0 is +0. */
static void test_variable_fixed_at_minus_zero(void)
{
    g_autoptr(QpfProblem) plus = test_formula("min exp(x) - 2*x + y; y in 0 0;"),
                          minus = test_formula("min exp(x) - 2*x + y; y in -0 -0;");
    g_autoptr(QpfResult) expected = test_solve(plus, ""), result = test_solve(minus, "");
    g_assert_cmpfloat(qpf_result_figure(result, QPF_FIGURE_OBJECTIVE_EVALUATIONS), ==,
                      qpf_result_figure(expected, QPF_FIGURE_OBJECTIVE_EVALUATIONS));
}

int main(int argc, char **argv)
{
    test_begin(&argc, &argv);
    g_test_add_func("/applied/fine-mesh", test_fine_mesh);
    g_test_add_func("/applied/solvers-agree", test_solvers_agree);
    g_test_add_func("/applied/heavy-row", test_heavy_row_keeps_its_digits);
    g_test_add_func("/applied/presolve", test_presolve);
    g_test_add_func("/applied/presolve-steps-back", test_presolve_steps_back);
    g_test_add_func("/applied/polynomials", test_polynomials_are_recognised);
    g_test_add_func("/applied/long-sum", test_long_sum_over_a_constant);
    g_test_add_func("/applied/minus-zero", test_variable_fixed_at_minus_zero);
    return test_finish();
}
