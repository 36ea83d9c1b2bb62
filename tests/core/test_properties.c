/* Random convex problems with a planted solution. */
#include "tests/support.h"

enum {
    MAX_N = 12,
    MAX_M = 25,
    SEEDS = 150
};

/* With u = (x − x*) / unit:  f = scale (Σ q_j u_j² / 2 + bᵀu),  c_i = size_i (a_iᵀu + r_i |u|² / 2
 * − slack_i). b is chosen so that x* is a KKT point, where f = 0. */
typedef struct {
    int n, m, equalities;
    double solution[MAX_N], unit[MAX_N], q[MAX_N], b[MAX_N], start[MAX_N], scale;
    double a[MAX_M][MAX_N], r[MAX_M], slack[MAX_M], size[MAX_M];
    GRand *failures;
} Planted;

typedef enum {
    PLAIN,
    DEGENERATE,
    BADLY_SCALED,
    WITH_EQUALITIES,
    FLAVOURS
} Flavour;

static double power_of_ten(GRand *random, Flavour flavour, double range)
{
    return flavour == BADLY_SCALED ? pow(10, g_rand_double_range(random, -range, range)) : 1;
}

static void plant_constraint(Planted *p, GRand *random, Flavour flavour, int i)
{
    gboolean equality = i < p->equalities;
    gboolean active = equality || g_rand_int_range(random, 0, flavour == DEGENERATE ? 2 : 4) == 0;
    for (int j = 0; j < p->n; j++)
        p->a[i][j] = g_rand_double_range(random, -1, 1);
    p->a[i][0] = equality ? 0 : 0.3 + fabs(p->a[i][0]); /* so that −e_0 leads inside */
    p->r[i] = equality || g_rand_boolean(random) ? 0 : g_rand_double(random);
    p->slack[i] = active ? 0 : g_rand_double_range(random, 0.1, 2);
    p->size[i] = power_of_ten(random, flavour, 3);
    if (active && !(flavour == DEGENERATE && g_rand_boolean(random)))
        qpf_axpy(p->n, -g_rand_double_range(random, 0.1, 2), p->a[i], p->b);
}

static Planted plant(int seed)
{
    g_autoptr(GRand) random = g_rand_new_with_seed(seed);
    Flavour flavour = seed % FLAVOURS;
    Planted p = {.n = g_rand_int_range(random, 3, MAX_N + 1)};
    p.m = g_rand_int_range(random, p.n / 2, MAX_M);
    p.equalities = flavour == WITH_EQUALITIES ? p.n / 3 : 0;
    p.scale = flavour == BADLY_SCALED ? 100 * power_of_ten(random, flavour, 2) : 1;
    for (int j = 0; j < p.n; j++) {
        p.unit[j] = power_of_ten(random, flavour, 2);
        p.solution[j] = p.unit[j] * g_rand_double_range(random, -2, 2);
        p.start[j] = p.unit[j] * g_rand_double_range(random, -5, 5);
        p.q[j] = g_rand_double_range(random, 0.5, 3);
    }
    for (int i = 0; i < p.m; i++)
        plant_constraint(&p, random, flavour, i);
    return p;
}

static double offset(const Planted *p, const double *x, int j)
{
    return (x[j] - p->solution[j]) / p->unit[j];
}

/* Sometimes spoils the answer, in each of the ways that a callback can. */
static gboolean answer(const Planted *p, double *values)
{
    int draw = p->failures ? g_rand_int_range(p->failures, 0, 40) : 3;
    values[0] = draw == 0 ? NAN : draw == 1 ? -INFINITY : draw == 2 ? -1e9 : values[0];
    return draw != 2;
}

static gboolean objective(const double *x, double *f, gpointer data)
{
    const Planted *p = data;
    *f = 0;
    for (int j = 0; j < p->n; j++)
        *f += p->scale * offset(p, x, j) * (0.5 * p->q[j] * offset(p, x, j) + p->b[j]);
    return answer(p, f);
}

static gboolean gradient(const double *x, double *values, gpointer data)
{
    const Planted *p = data;
    for (int j = 0; j < p->n; j++)
        values[j] = p->scale * (p->q[j] * offset(p, x, j) + p->b[j]) / p->unit[j];
    return answer(p, values);
}

static gboolean constraints(const double *x, double *c, gpointer data)
{
    const Planted *p = data;
    for (int i = 0; i < p->m; i++) {
        c[i] = -p->slack[i];
        for (int j = 0; j < p->n; j++)
            c[i] += offset(p, x, j) * (p->a[i][j] + 0.5 * p->r[i] * offset(p, x, j));
        c[i] *= p->size[i];
    }
    return answer(p, c);
}

static gboolean jacobian(const double *x, double *values, gpointer data)
{
    const Planted *p = data;
    for (int i = 0; i < p->m; i++)
        for (int j = 0; j < p->n; j++)
            values[i * p->n + j] =
                p->size[i] * (p->a[i][j] + p->r[i] * offset(p, x, j)) / p->unit[j];
    return answer(p, values);
}

static gboolean hessian(const double *x G_GNUC_UNUSED, double weight, const double *weights,
                        double *values, gpointer data)
{
    const Planted *p = data;
    double common = 0;
    for (int i = 0; i < p->m; i++)
        common += weights[i] * p->size[i] * p->r[i];
    for (int j = 0; j < p->n; j++)
        values[j * p->n + j] = (weight * p->scale * p->q[j] + common) / (p->unit[j] * p->unit[j]);
    return answer(p, values);
}

static QpfProblem *problem_of(Planted *p)
{
    double lower[MAX_M], upper[MAX_M] = {0};
    for (int i = 0; i < MAX_M; i++)
        lower[i] = i < p->equalities ? 0 : -INFINITY;
    QpfProblem *problem = qpf_problem_new("planted", p->n, p->m);
    qpf_problem_set_data(problem, p, NULL);
    qpf_problem_set_objective(problem, objective, gradient);
    qpf_problem_set_constraints(problem, constraints, jacobian);
    qpf_problem_set_hessian(problem, hessian);
    qpf_problem_set_limits(problem, lower, upper);
    qpf_problem_set_start(problem, p->start);
    return problem;
}

static void assert_is_solution(const Planted *p, const QpfResult *result)
{
    assert_near(qpf_result_objective(result) / p->scale, 0, 1e-5);
    for (int j = 0; j < p->n; j++)
        assert_near(offset(p, qpf_result_x(result), j), 0, 1e-2);
}

static void assert_finds_solution(Planted *p, const char *words)
{
    g_autoptr(QpfProblem) problem = problem_of(p);
    test_guard(problem, 0);
    g_autoptr(QpfResult) result = test_solve(problem, words);
    assert_status(result, "optimal");
    assert_is_solution(p, result);
}

static void test_planted(gconstpointer words)
{
    for (int seed = 0; seed < SEEDS; seed++) {
        Planted p = plant(seed);
        assert_finds_solution(&p, words);
    }
}

static void reverse(double *values, int count)
{
    for (int j = 0; j < count / 2; j++) {
        double kept = values[j];
        values[j] = values[count - 1 - j];
        values[count - 1 - j] = kept;
    }
}

static void test_permuted_and_duplicated(void)
{
    for (int seed = 0; seed < SEEDS; seed++) {
        Planted p = plant(seed);
        double *by_variable[] = {p.solution, p.unit, p.q, p.b, p.start};
        for (gsize k = 0; k < G_N_ELEMENTS(by_variable); k++)
            reverse(by_variable[k], p.n);
        for (int i = 0; i < p.m; i++)
            reverse(p.a[i], p.n);
        assert_finds_solution(&p, "");

        int original = p.m - 1;
        while (original > p.equalities && p.slack[original] > 0)
            original--;
        memcpy(p.a[p.m], p.a[original], sizeof p.a[0]);
        p.r[p.m] = p.r[original];
        p.slack[p.m] = p.slack[original] + (original < p.equalities);
        p.size[p.m++] = p.size[original];
        assert_finds_solution(&p, "");
    }
}

static void test_random_failures(gconstpointer words)
{
    g_autoptr(QpfOptions) options = test_options(words);
    int solved = 0;
    for (int seed = 0; seed < SEEDS; seed++) {
        g_autoptr(GRand) failures = g_rand_new_with_seed(seed);
        Planted p = plant(seed);
        p.failures = failures;
        g_autoptr(QpfProblem) problem = problem_of(&p);
        g_autoptr(GError) error = NULL;
        g_autoptr(QpfResult) result = qpf_solve(problem, options, &error);
        if (!result) {
            g_assert_error(error, QPF_ERROR, QPF_ERROR_EVALUATION);
            continue;
        }
        p.failures = NULL;
        g_test_message("seed %d: %s", seed, qpf_result_message(result));
        g_assert_cmpint(qpf_result_status(result), !=, QPF_STATUS_STRATEGY_ERROR);
        if (qpf_result_status(result) == QPF_STATUS_OPTIMAL)
            assert_is_solution(&p, result);
        if (!isnan(qpf_result_objective(result)))
            test_assert_consistent(problem, result);
        /* Only a failure where a phase begins may end a run. The paper's method does not scale. */
        if (!(*(const char *)words && seed % FLAVOURS == BADLY_SCALED) &&
            qpf_result_status(result) != QPF_STATUS_EVALUATION_ERROR)
            assert_status(result, "optimal");
        solved += qpf_result_status(result) == QPF_STATUS_OPTIMAL;
    }
    g_assert_cmpint(solved, >, SEEDS * 2 / 5);
}

int main(int argc, char **argv)
{
    test_begin(&argc, &argv);
    g_test_add_data_func("/planted/dense", "kkt_solver=dense", test_planted);
    g_test_add_data_func("/planted/sparse", "kkt_solver=sparse", test_planted);
    g_test_add_data_func("/planted/lu", "kkt_solver=lu", test_planted);
    g_test_add_data_func("/planted/bfgs", "hessian=bfgs", test_planted);
    g_test_add_func("/planted/permuted-and-duplicated", test_permuted_and_duplicated);
    g_test_add_data_func("/planted/random-failures/default", "", test_random_failures);
    g_test_add_data_func("/planted/random-failures/paper", "preset=paper", test_random_failures);
    return test_finish();
}
