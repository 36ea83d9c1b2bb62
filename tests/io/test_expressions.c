/* The evaluator of .nl models, against a plain recursive one in hyper-dual numbers. */
#include "tests/support.h"

enum {
    N = 16,
    M = 3,
    DEFINED = 5,
    MODELS = 400,
    SUM = 54
};

/* A value, its derivatives along two directions, and the mixed second one. */
typedef struct {
    double v, a, b, ab;
} Dual;

static Dual through(Dual u, double value, double slope, double bend)
{
    return (Dual){value, slope * u.a, slope * u.b, slope * u.ab + bend * u.a * u.b};
}

static Dual add(Dual u, double c, Dual w)
{
    return (Dual){u.v + c * w.v, u.a + c * w.a, u.b + c * w.b, u.ab + c * w.ab};
}

static Dual times(Dual u, Dual w)
{
    return (Dual){u.v * w.v, u.a * w.v + u.v * w.a, u.b * w.v + u.v * w.b,
                  u.ab * w.v + u.a * w.b + u.b * w.a + u.v * w.ab};
}

static Dual number(double value)
{
    return (Dual){value, 0, 0, 0};
}

static Dual power(Dual u, double k)
{
    return through(u, pow(u.v, k), k * pow(u.v, k - 1), k * (k - 1) * pow(u.v, k - 2));
}

static Dual exponential(Dual u)
{
    return through(u, exp(u.v), exp(u.v), exp(u.v));
}

static Dual logarithm(Dual u)
{
    return through(u, log(u.v), 1 / u.v, -1 / (u.v * u.v));
}

static Dual arctangent(Dual u)
{
    double w = 1 + u.v * u.v;
    return through(u, atan(u.v), 1 / w, -2 * u.v / (w * w));
}

/* Most are built from a few others, so that no formula is the library's own. */
static Dual unary(int op, Dual u)
{
    Dual one = number(1), zero = number(0), square = times(u, u), e = exponential(u),
         r = power(e, -1), sine = through(u, sin(u.v), cos(u.v), -sin(u.v)),
         cosine = through(u, cos(u.v), -sin(u.v), -cos(u.v)),
         arcsine = arctangent(times(u, power(add(one, -1, square), -0.5)));
    const Dual results[] = {
        [13] = number(floor(u.v)),
        [14] = number(ceil(u.v)),
        [15] = add(zero, u.v < 0 ? -1 : 1, u),
        [16] = add(zero, -1, u),
        [34] = number(u.v == 0),
        [37] = times(add(e, -1, r), power(add(e, 1, r), -1)),
        [38] = times(sine, power(cosine, -1)),
        [39] = power(u, 0.5),
        [40] = add(zero, 0.5, add(e, -1, r)),
        [41] = sine,
        [42] = add(zero, 1 / log(10), logarithm(u)),
        [43] = logarithm(u),
        [44] = e,
        [45] = add(zero, 0.5, add(e, 1, r)),
        [46] = cosine,
        [47] = add(zero, 0.5, add(logarithm(add(one, 1, u)), -1, logarithm(add(one, -1, u)))),
        [49] = arctangent(u),
        [50] = logarithm(add(u, 1, power(add(square, 1, one), 0.5))),
        [51] = arcsine,
        [52] = logarithm(add(u, 1, power(add(square, -1, one), 0.5))),
        [53] = add(number(G_PI / 2), -1, arcsine)};
    return results[op];
}

static Dual binary(int op, Dual u, Dual w)
{
    Dual quotient = times(u, power(w, -1)), angle = arctangent(quotient);
    angle.v = atan2(u.v, w.v);
    const Dual results[] = {[0] = add(u, 1, w),
                            [1] = add(u, -1, w),
                            [2] = times(u, w),
                            [3] = quotient,
                            [4] = add(u, -trunc(u.v / w.v), w),
                            [5] = w.a == 0 && w.b == 0 ? power(u, w.v)
                                                       : exponential(times(w, logarithm(u))),
                            [6] = u.v < w.v ? number(0) : add(u, -1, w),
                            [11] = u.v <= w.v ? u : w,
                            [12] = u.v >= w.v ? u : w,
                            [20] = number(u.v != 0 || w.v != 0),
                            [21] = number(u.v != 0 && w.v != 0),
                            [22] = number(u.v < w.v),
                            [28] = number(u.v >= w.v),
                            [48] = angle,
                            [SUM] = add(u, 1, w)};
    return results[op];
}

/* Reads and evaluates one expression of a text .nl file. */
// NOLINTNEXTLINE(misc-no-recursion): that is what makes it plain
static Dual evaluate(char **text, const Dual *variables)
{
    char key = *(*text)++;
    double item = g_ascii_strtod(*text, text);
    int op = (int)item;
    ++*text;
    if (key != 'o')
        return key == 'n' ? number(item) : variables[op];
    int count = op <= 6 || op == 48 || (op >= 20 && op <= 30) ? 2 : 1;
    if (op == SUM || op == 11 || op == 12) {
        count = (int)g_ascii_strtod(*text, text);
        ++*text;
    }
    Dual u = evaluate(text, variables);
    if (op == 35) {
        Dual taken = evaluate(text, variables), other = evaluate(text, variables);
        return u.v != 0 ? taken : other;
    }
    for (int k = 1; k < count; k++)
        u = binary(op, u, evaluate(text, variables));
    return count == 1 ? unary(op, u) : u;
}

/* In a form, E is an expression, and K a number. Each is defined everywhere, though a branch that
 * is not taken may not be. */
// NOLINTNEXTLINE(misc-no-recursion): `depth` falls
static void write_expression(GString *out, GRand *random, int variables, int depth)
{
    static const char *const forms[] = {
        "o0 E E",
        "o1 E E",
        "o2 E E",
        "o2 K E",
        "o1 K E",
        "o3 E K",
        "o16 E",
        "o54 3 E E E",
        "o5 E n2",
        "o5 o41 E n3",
        "o54 14 V V V V V V V V V V V V V E",
        "o3 E o0 n2 o46 E",
        "o5 o0 n2 o41 E K",
        "o5 o0 n2 o41 E n-1.5",
        "o5 o0 n2 o41 V o46 E",
        "o5 n3 o41 E",
        "o4 E o0 n2 o41 V",
        "o6 E E",
        "o11 3 E E K",
        "o12 2 E E",
        "o15 E",
        "o13 V",
        "o14 V",
        "o37 o49 E",
        "o38 o41 E",
        "o39 o45 o49 E",
        "o40 o46 E",
        "o42 o44 o41 E",
        "o43 o45 o41 E",
        "o47 o2 n0.9 o41 E",
        "o48 E o0 n-2 o41 E",
        "o50 o49 E",
        "o51 o2 n0.9 o41 E",
        "o52 o0 n3 o41 E",
        "o53 o2 n0.9 o46 E",
        "o35 o22 V V E E",
        "o35 o20 o28 V K o34 o21 o22 V K o22 K V E K",
        "o35 o22 v0 n9 E o43 o16 o44 E",
        "o35 o22 v0 n9 E o5 o54 14 V V V V V V V V V V V V V o39 o1 v0 n9 n2"};
    const char *form =
        depth == 0
            ? "V"
            : forms[g_rand_int_range(random, 0, g_rand_boolean(random) ? 11 : G_N_ELEMENTS(forms))];
    g_auto(GStrv) words = g_strsplit(form, " ", -1);
    for (char **word = words; *word; word++) {
        if (**word == 'E')
            write_expression(out, random, variables, g_rand_int_range(random, depth / 2, depth));
        else if (**word == 'V')
            g_string_append_printf(out, "v%d\n", g_rand_int_range(random, 0, variables));
        else if (**word == 'K')
            g_string_append_printf(out, "n%d.25\n", g_rand_int_range(random, -2, 3));
        else
            g_string_append_printf(out, "%s\n", *word);
    }
}

static GString *header(int n, int m, int defined, int functions)
{
    GString *text = g_string_new(NULL);
    g_string_printf(
        text,
        "g3 1 1 0\n%d %d 1 0 0\n%d 1\n0 0\n%d %d %d\n0 %d 0 1\n0 0 0 0 0\n%d 0\n0 0\n%d 0 0 0 0\n",
        n, m, m, n, n, n, functions, m * n, defined);
    return text;
}

/* Every row lists every variable, with a coefficient of 0. */
static void write_model(GString *text, int n, int m)
{
    for (int k = 0; k < m + n; k++)
        g_string_append_printf(text, "%s3\n", k == m ? "b\n" : k == 0 ? "r\n" : "");
    for (int k = 0; k < m * n; k++) {
        if (k % n == 0)
            g_string_append_printf(text, "J%d %d\n", k / n, n);
        g_string_append_printf(text, "%d 0\n", k % n);
    }
    test_write("model.nl", text->str);
}

static QpfProblem *load(GString *text, int n, int m)
{
    write_model(text, n, m);
    g_autoptr(GError) error = NULL;
    QpfProblem *problem = qpf_problem_read_nl("model.nl", &error);
    g_assert_no_error(error);
    return problem;
}

/* uᵀ H w, and the same with absolute values in `size`. */
static double curvature(const QpfProblem *p, const double *x, double weight, const double *y,
                        const Dual *at, double *size)
{
    const QpfPattern *pattern = &p->hessian_pattern;
    g_autofree double *values = g_new0(double, pattern->count + 1);
    g_assert_true(p->hessian(x, weight, y, values, p->data));
    double sum = 0;
    *size = 1;
    for (int k = 0; k < pattern->count; k++) {
        Dual u = at[pattern->rows[k]], w = at[pattern->columns[k]];
        sum += values[k] * (u.a * w.b + u.b * w.a) *
               (pattern->rows[k] == pattern->columns[k] ? 0.5 : 1);
        *size += fabs(values[k]);
    }
    return sum;
}

static void assert_agrees(const QpfProblem *p, const Dual *at, const Dual *functions,
                          const double *y)
{
    double x[N], values[M + 1], slopes[M + 1][N], size;
    for (int j = 0; j < N; j++)
        x[j] = at[j].v;
    Dual lagrangian = number(0);
    for (int i = 0; i <= M; i++) {
        if (i == M) { /* before anything else has been asked at this point */
            double found = curvature(p, x, 0, y, at, &size);
            g_assert_cmpfloat_with_epsilon(found, lagrangian.ab, 1e-9 * size);
        }
        lagrangian = add(lagrangian, y[i], functions[i]);
    }
    g_assert_true(p->gradient(x, slopes[M], p->data) && p->objective(x, &values[M], p->data));
    g_assert_true(p->constraints(x, values, p->data) && p->jacobian(x, slopes[0], p->data));
    for (int i = 0; i <= M; i++) {
        double slope = 0;
        for (int j = 0; j < N; j++)
            slope += slopes[i][j] * at[j].a;
        assert_near(values[i], functions[i].v, 1e-9);
        g_assert_cmpfloat_with_epsilon(slope, functions[i].a, 1e-9 * (1 + qpf_norm(N, slopes[i])));
    }
    double found = curvature(p, x, y[M], y, at, &size);
    g_assert_cmpfloat_with_epsilon(found, lagrangian.ab, 1e-9 * size);
}

static void test_random_models(void)
{
    for (int seed = 0; seed < MODELS; seed++) {
        g_autoptr(GRand) random = g_rand_new_with_seed(seed);
        g_autoptr(GString) text = header(N, M, DEFINED, 0);
        gsize starts[DEFINED + M + 1];
        for (int k = 0; k <= DEFINED + M; k++) {
            if (k < DEFINED) /* half of the last variable, and an expression */
                g_string_append_printf(text, "V%d 1 0\n%d 0.5\n", N + k, N + k - 1);
            else
                g_string_append_printf(text, k < DEFINED + M ? "C%d\n" : "O%d 0\n",
                                       (k - DEFINED) % M);
            starts[k] = text->len;
            write_expression(text, random, N + MIN(k, DEFINED),
                             k < DEFINED ? seed % 3 : 1 + seed % 5);
        }
        g_autoptr(QpfProblem) problem = load(text, N, M);
        for (int point = 0; point < 3; point++) {
            Dual at[N + DEFINED + M + 1];
            for (int j = 0; j < N; j++) {
                at[j] = number(g_rand_double_range(random, -1, 1));
                at[j].a = g_rand_double(random);
                at[j].b = g_rand_double(random);
            }
            for (int k = 0; k <= DEFINED + M; k++)
                at[N + k] = add(evaluate(&(char *){text->str + starts[k]}, at),
                                k < DEFINED ? 0.5 : 0, at[N + k - 1]);
            assert_agrees(problem, at, at + N + DEFINED, VALUES(0.7, point - 1, -1.3, 2));
        }
    }
}

static void test_piecewise(void)
{
    g_autoptr(GString) text = header(1, 0, 0, 0);
    g_autoptr(QpfProblem) p =
        load(g_string_append(text, "O0 0\no64\n4\nn-2\nn-1\nn3\nn2\nn5\nn4\nn-7\nv0\n"), 1, 0);
    static const double points[][3] = {
        {-3, 1, -2}, {-0.5, -1.5, 3}, {1, 3, 3}, {3, 11, 5}, {5, 9, -7}};
    for (gsize i = 0; i < G_N_ELEMENTS(points); i++) {
        double found[2];
        g_assert_true(p->objective(points[i], found, p->data) &&
                      p->gradient(points[i], found + 1, p->data));
        assert_near(found[0], points[i][1], 1e-14);
        assert_near(found[1], points[i][2], 1e-14);
    }
}

/* f = Σ sin(x_j x_{j+1}). */
static GString *long_sum(int n)
{
    GString *text = header(n, 0, 0, 0);
    g_string_append_printf(text, "O0 0\no54\n%d\n", n - 1);
    for (int j = 1; j < n; j++)
        g_string_append_printf(text, "o41\no2\nv%d\nv%d\n", j - 1, j);
    return text;
}

static void test_threads_change_nothing(void)
{
    const int n = 150001;
    g_autoptr(GString) text = long_sum(n);
    g_autoptr(QpfProblem) p = load(text, n, 0);
    gsize size = 1 + n + p->hessian_pattern.count;
    g_autofree double *x = g_new(double, n), *found = g_new0(double, 2 * size);
    for (int j = 0; j < n; j++)
        x[j] = cos(j);
    for (int k = 0; k < 2; k++) {
        g_autoptr(QpfOptions) options = test_options(k ? "threads=3" : "");
        qpf_solver_free(qpf_solver_new(p, options, NULL));
        g_assert_cmpint(*p->threads, ==, k ? 3 : 1);
        double *out = found + k * size;
        g_assert_true(p->objective(x, out, p->data) && p->gradient(x, out + 1, p->data) &&
                      p->hessian(x, 1, NULL, out + 1 + n, p->data));
    }
    g_assert_cmpmem(found, size * sizeof *found, found + size, size * sizeof *found);
    assert_near(found[n], x[n - 2] * cos(x[n - 2] * x[n - 1]), 1e-14);
}

static void test_max_time(void)
{
    g_autoptr(GString) text = long_sum(100000);
    write_model(text, 100000, 0);
    g_autofree char *output = NULL, *answer = NULL;
    g_assert_cmpint(test_program("solve model.nl max_time=0", &output), ==, 1);
    assert_contains(output, "reached max_time=0 while reading");
    g_assert_cmpint(test_program("model -AMPL max_time=0", NULL), ==, 0);
    g_assert_true(g_file_get_contents("model.sol", &answer, NULL, NULL));
    assert_contains(answer, "objno 0 401");
}

/* w_k = w_{k−1} + x_k, and f = Σ w_k + Σ x_k²: the gradients of all w would be n² / 2 numbers. */
static void test_long_chain(void)
{
    const int n = 100000;
    g_autoptr(GString) text = header(n, 0, n, 0);
    for (int k = 0; k < n; k++)
        g_string_append_printf(text, k ? "V%d 1 0\n%d 1\nv%d\n" : "V%d 1 0\n%d 1\nn0\n", n + k, k,
                               n + k - 1);
    g_string_append_printf(text, "O0 0\no54\n%d\n", 2 * n);
    for (int k = 0; k < n; k++)
        g_string_append_printf(text, "v%d\no5\nv%d\nn2\n", n + k, k);
    g_autoptr(QpfProblem) p = load(text, n, 0);
    g_autofree double *gradient = g_new(double, n);
    g_assert_true(p->gradient(p->start, gradient, p->data));
    for (int k = 0; k < n; k++)
        g_assert_cmpfloat(gradient[k], ==, n - k);
    g_assert_cmpint(p->hessian_pattern.count, ==, n);
}

#ifdef HAVE_ASL
/* scaled("twice", x, y) = 2 x² y is undefined for y < 0; the other library has it with 3 for 2. */
static void test_imported_functions(void)
{
    for (int k = 0; k < 2; k++) {
        g_autofree char *paths = g_strconcat(
            "absent.so\n",
            test_plugin(k ? "tests/plugins/other_functions" : "tests/plugins/functions"), NULL);
        g_setenv("AMPLFUNC", paths, TRUE);
        g_autoptr(GString) text = header(2, 0, 0, 1);
        g_string_append(
            text, "F0 1 3 scaled\nO0 0\no0\nf0 3\nh5:twice\no41\nv0\nv1\nf0 3\nh4:once\nv1\nv1\n");
        g_autoptr(QpfProblem) p = load(text, 2, 0);
        const Dual at[] = {{0.4, 1, 0.3, 0}, {1.5, -2, 0.7, 0}}, sine = unary(41, at[0]),
                   f = add(power(at[1], 3), 2 + k, times(times(sine, sine), at[1]));
        double value, gradient[2], size;
        const double x[] = {at[0].v, at[1].v};
        g_assert_true(p->objective(x, &value, p->data) && p->gradient(x, gradient, p->data));
        assert_near(value, f.v, 1e-14);
        assert_near(gradient[0] * at[0].a + gradient[1] * at[1].a, f.a, 1e-14);
        assert_near(curvature(p, x, 1, NULL, at, &size), f.ab, 1e-13);
        g_assert_false(p->objective(VALUES(1, -1), &value, p->data));
    }
    g_unsetenv("AMPLFUNC");
}
#endif

int main(int argc, char **argv)
{
    test_begin(&argc, &argv);
    g_test_add_func("/expressions/random-models", test_random_models);
    g_test_add_func("/expressions/piecewise", test_piecewise);
    g_test_add_func("/expressions/threads", test_threads_change_nothing);
    g_test_add_func("/expressions/max-time", test_max_time);
    g_test_add_func("/expressions/long-chain", test_long_chain);
#ifdef HAVE_ASL
    g_test_add_func("/expressions/imported-functions", test_imported_functions);
#endif
    return test_finish();
}
