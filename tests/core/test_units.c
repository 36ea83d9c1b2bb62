/* The same problem in other units must have the same answer, for the solver and for the judge. */
#include "tests/formula.h"
#include "tests/support.h"

#include "experiments/judge/judge.h"

enum {
    LARGEST = 16, /* n and m */
    DRAWS = 6
};

/* The restated problem has the variables x_j / unit_j, the constraints row_i c_i and the objective
 * weight f. */
typedef struct {
    QpfProblem *plain;
    double unit[LARGEST], row[LARGEST], weight;
} Units;

static gboolean call(const Units *self, QpfFunc function, const double *x, double *values)
{
    double own[LARGEST] = {0};
    for (int j = 0; j < self->plain->n; j++)
        own[j] = x[j] * self->unit[j];
    return function(own, values, self->plain->data);
}

static gboolean objective(const double *x, double *values, gpointer data)
{
    const Units *self = data;
    gboolean ok = call(self, self->plain->objective, x, values);
    *values *= self->weight;
    return ok;
}

static gboolean gradient(const double *x, double *values, gpointer data)
{
    const Units *self = data;
    gboolean ok = call(self, self->plain->gradient, x, values);
    for (int j = 0; j < self->plain->n; j++)
        values[j] *= self->weight * self->unit[j];
    return ok;
}

static gboolean constraints(const double *x, double *values, gpointer data)
{
    const Units *self = data;
    gboolean ok = call(self, self->plain->constraints, x, values);
    for (int i = 0; i < self->plain->m; i++)
        values[i] *= self->row[i];
    return ok;
}

static gboolean jacobian(const double *x, double *values, gpointer data)
{
    const Units *self = data;
    int n = self->plain->n;
    gboolean ok = call(self, self->plain->jacobian, x, values);
    for (int k = 0; k < self->plain->m * n; k++)
        values[k] *= self->row[k / n] * self->unit[k % n];
    return ok;
}

static gboolean hessian(const double *x, double weight, const double *weights, double *values,
                        gpointer data)
{
    const Units *self = data;
    int n = self->plain->n;
    double own[LARGEST] = {0}, rows[LARGEST] = {0};
    for (int j = 0; j < n; j++)
        own[j] = x[j] * self->unit[j];
    for (int i = 0; i < self->plain->m; i++)
        rows[i] = weights[i] * self->row[i];
    gboolean ok = self->plain->hessian(own, weight * self->weight, rows, values, self->plain->data);
    for (int k = 0; k < n * n; k++)
        values[k] *= self->unit[k / n] * self->unit[k % n];
    return ok;
}

/* Every factor is between a millionth and a million. */
static QpfProblem *restate(Units *self, QpfProblem *plain, GRand *random)
{
    int n = plain->n, m = plain->m;
    QpfProblem *problem = qpf_problem_new(plain->name, n, m);
    *self = (Units){plain, .weight = pow(10, g_rand_double_range(random, -6, 6))};
    for (int source = 0; source < m + n; source++) {
        double factor = pow(10, g_rand_double_range(random, -6, 6));
        problem->lower[source] = factor * plain->lower[source];
        problem->upper[source] = factor * plain->upper[source];
        if (source < m) {
            self->row[source] = factor;
        } else {
            self->unit[source - m] = 1 / factor;
            problem->start[source - m] = factor * plain->start[source - m];
        }
    }
    qpf_problem_set_data(problem, self, NULL);
    qpf_problem_set_objective(problem, objective, gradient);
    qpf_problem_set_constraints(problem, constraints, jacobian);
    qpf_problem_set_hessian(problem, hessian);
    test_guard(problem, 0);
    return problem;
}

static void test_random_units(gconstpointer name)
{
    g_autoptr(QpfProblem) plain = test_builtin(name);
    g_autoptr(QpfResult) expected = test_solve(plain, "");
    g_autoptr(GRand) random = g_rand_new_with_seed(g_str_hash(name));
    for (int draw = 0; draw < DRAWS; draw++) {
        Units units;
        g_test_message("draw %d", draw);
        g_autoptr(QpfProblem) problem = restate(&units, plain, random);
        g_autoptr(QpfResult) result = test_solve(problem, "");
        g_assert_cmpint(qpf_result_status(result), ==, qpf_result_status(expected));
        assert_near(qpf_result_objective(result) / units.weight, qpf_result_objective(expected),
                    1e-5);
        for (int j = 0; j < plain->n; j++)
            assert_near(qpf_result_x(result)[j] * units.unit[j], qpf_result_x(expected)[j], 5e-3);
    }
}

/* Scales that are given prevail over those that would be inferred. */
static void test_given_scales(void)
{
    g_autoptr(QpfProblem) plain = test_builtin("hs100");
    g_autoptr(GRand) random = g_rand_new_with_seed(1);
    Units units;
    g_autoptr(QpfProblem) problem = restate(&units, plain, random);
    qpf_problem_set_scales(plain, 1, VALUES(1, 1, 1, 1, 1, 1, 1), VALUES(1, 1, 1, 1));
    g_autoptr(QpfResult) given = test_solve(plain, ""), unscaled = test_solve(plain, "scaling=no");
    g_assert_cmpmem(qpf_result_x(given), 7 * sizeof(double), qpf_result_x(unscaled),
                    7 * sizeof(double));

    qpf_problem_set_scales(problem, 0, units.unit, NULL);
    g_autoptr(QpfResult) partly = test_solve(problem, "");
    assert_near(qpf_result_objective(partly) / units.weight, 680.630057, 1e-6);
    qpf_problem_set_scales(problem, 0, NULL, VALUES(1, -2, 1, 1));
    test_refused(problem, "", "the scale of constraint c2 is -2");
}

static void test_judge_has_no_blind_spot(void)
{
    static const struct {
        const char *model;
        double wrong[2], right[2];
    } cases[] = {
        {"min 1e8*x + (y - 3)^2; x in 0 inf;", {1e-18, 1}, {1e-18, 3}},
        {"min -1e-9*x + y^2; x in 0 1e9; x from 1;", {1, 0}, {1e9 - 1e-3, 0}},
        {"min (x/1e8 - 2)^2 + (y/1e8)^2; x from 1e8;", {1e8, 0}, {2e8, 0}},
        {"min 1e-12*((x - 1)^2 + (y - 1)^2);", {0.5, 0.5}, {1, 1}},
    };
    for (gsize i = 0; i < G_N_ELEMENTS(cases); i++) {
        g_autoptr(QpfProblem) problem = test_formula(cases[i].model);
        g_assert_false(qpf_judgement_is_solved(qpf_judge(problem, cases[i].wrong, NULL)));
        g_assert_true(qpf_judgement_is_solved(qpf_judge(problem, cases[i].right, NULL)));
    }
}

/* The point is just outside, as other solvers leave it. The guard aborts if f is evaluated there.
 */
static void test_judge_stays_inside(void)
{
    for (int with_gradient = 0; with_gradient < 2; with_gradient++) {
        g_autoptr(QpfProblem) problem = test_formula("min y - x; x^2 + y^2 <= 4; y in 0 inf;");
        qpf_problem_set_objective(problem, problem->objective,
                                  with_gradient ? problem->gradient : NULL);
        test_guard(problem, 0);
        QpfJudgement verdict = qpf_judge(problem, VALUES(2 + 1e-8, -1e-8), VALUES(0.25));
        g_assert_true(qpf_judgement_is_solved(verdict));
        assert_near(verdict.objective, -2, 1e-7);
    }
}

int main(int argc, char **argv)
{
    /* Each has one solution near its start. */
    static const char *const names[] = {"hs1",   "hs3",   "hs4",  "hs5",    "hs12", "hs24", "hs30",
                                        "hs31",  "hs34",  "hs35", "hs36",   "hs37", "hs43", "hs76",
                                        "hs100", "hs113", "hs6",  "hs7",    "hs10", "hs14", "hs28",
                                        "hs39",  "hs42",  "hs71", "blocked"};
    test_begin(&argc, &argv);
    for (gsize i = 0; i < G_N_ELEMENTS(names); i++) {
        g_autofree char *path = g_strconcat("/units/random/", names[i], NULL);
        g_test_add_data_func(path, names[i], test_random_units);
    }
    g_test_add_func("/units/given-scales", test_given_scales);
    g_test_add_func("/units/judge/no-blind-spot", test_judge_has_no_blind_spot);
    g_test_add_func("/units/judge/stays-inside", test_judge_stays_inside);
    return test_finish();
}
