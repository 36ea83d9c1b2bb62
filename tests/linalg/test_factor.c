#include "tests/support.h"

enum {
    N = 70,
    M = 50
};

typedef struct {
    QpfMatrix *h, *j;
    double sigma[N], w[M], r[N], u[M];
} System;

static void fill(QpfMatrix *matrix, GRand *random, double size)
{
    for (gsize k = 0; k < qpf_matrix_size(matrix); k++)
        qpf_matrix_values(matrix)[k] = g_rand_double_range(random, -size, size);
}

/* Short rows, with two dense ones first. */
static QpfMatrix *sparse_jacobian(GRand *random)
{
    int rows[2 * N + 3 * M], columns[2 * N + 3 * M];
    for (int k = 0; k < 2 * N + 3 * M; k++) {
        rows[k] = k < 2 * N ? k / N : (k - 2 * N) / 3;
        columns[k] = k < 2 * N ? k % N : g_rand_int_range(random, 0, N);
    }
    return qpf_matrix_new_sparse(M, N, FALSE, G_N_ELEMENTS(rows), rows, columns, NULL);
}

static System random_system(QpfMatrixFormat h_format, gboolean dense_j, double heaviest)
{
    g_autoptr(GRand) random = g_rand_new_with_seed(7);
    System s = {.j = dense_j ? qpf_matrix_new_dense(M, N, FALSE, NULL) : sparse_jacobian(random)};
    int rows[N], columns[N];
    for (int k = 0; k < N; k++) {
        rows[k] = k;
        columns[k] = g_rand_int_range(random, 0, N);
        s.sigma[k] = 3;
        s.r[k] = g_rand_double_range(random, -1, 1);
    }
    s.h = h_format == QPF_MATRIX_DENSE ? qpf_matrix_new_dense(N, N, TRUE, NULL)
          : h_format == QPF_MATRIX_SPARSE
              ? qpf_matrix_new_sparse(N, N, TRUE, N, rows, columns, NULL)
              : qpf_matrix_new_low_rank(N, 3);
    if (h_format == QPF_MATRIX_LOW_RANK)
        memcpy(qpf_matrix_coefficients(s.h), VALUES(2, 0, -1, 0.5), 4 * sizeof(double));
    fill(s.h, random, 0.2);
    fill(s.j, random, 1);
    for (int i = 0; i < M; i++) {
        s.w[i] = i % 3 == 0 ? heaviest : i % 3 == 1 ? 0 : 0.5;
        s.u[i] = g_rand_double_range(random, -1, 1) * fmax(1, s.w[i]);
    }
    return s;
}

static void assert_solves(const System *s, QpfFactorMethod method)
{
    g_autoptr(QpfFactor) factor = qpf_factor_new(method, s->h, s->j, NULL);
    g_assert_true(qpf_factor_compute(factor, s->sigma, s->w));
    double d[N], v[M], jd[M], top[N], image[M];
    qpf_factor_solve(factor, s->r, s->u, d, v, jd);
    qpf_matrix_apply(s->h, d, top);
    qpf_matrix_add_transposed(s->j, v, top);
    qpf_matrix_apply(s->j, d, image);
    for (int k = 0; k < N; k++)
        assert_near(top[k] + s->sigma[k] * d[k], s->r[k], 1e-7);
    for (int i = 0; i < M; i++) {
        assert_near(jd[i], image[i], 1e-10);
        assert_near((s->w[i] * image[i] - s->u[i] - v[i]) / fmax(1, s->w[i]), 0, 1e-9);
    }
}

static void test_every_format(void)
{
    for (int format = QPF_MATRIX_DENSE; format <= QPF_MATRIX_LOW_RANK; format++) {
        for (int variant = 0; variant < 4; variant++) {
            System s = random_system(format, variant % 2, variant / 2 ? 1e10 : 2);
            assert_solves(&s, QPF_FACTOR_DENSE);
            assert_solves(&s, QPF_FACTOR_SPARSE);
            qpf_matrix_free(s.h);
            qpf_matrix_free(s.j);
        }
    }
}

static void test_very_heavy_rows(void)
{
    System s = random_system(QPF_MATRIX_DENSE, TRUE, 1e18);
    assert_solves(&s, QPF_FACTOR_DENSE);
    qpf_matrix_free(s.h);
    qpf_matrix_free(s.j);
}

/* H = diag(−1, 1, 1, ...) is mended by a heavy enough row, even one that is in the border. */
static void test_definiteness(void)
{
    g_autoptr(QpfMatrix) h = qpf_matrix_new_low_rank(N, 0);
    g_autoptr(QpfMatrix) j = qpf_matrix_new_dense(1, N, FALSE, NULL);
    const double sigma[N] = {-2};
    qpf_matrix_values(j)[0] = 1;
    for (int method = QPF_FACTOR_DENSE; method <= QPF_FACTOR_SPARSE; method++) {
        g_autoptr(QpfFactor) factor = qpf_factor_new(method, h, j, NULL);
        g_assert_false(qpf_factor_compute(factor, sigma, VALUES(0.9)));
        g_assert_true(qpf_factor_compute(factor, sigma, VALUES(1.1)));
    }
}

static void test_repeated_entries(void)
{
    int slot[3];
    g_autoptr(QpfMatrix) a =
        qpf_matrix_new_sparse(2, 2, TRUE, 3, (const int[]){0, 1, 1}, (const int[]){1, 0, 1}, slot);
    g_assert_cmpint(slot[0], ==, slot[1]);
    g_assert_cmpuint(qpf_matrix_size(a), ==, 3);
    qpf_matrix_values(a)[slot[0]] = 2;
    qpf_matrix_values(a)[slot[2]] = 5;
    double y[2];
    qpf_matrix_apply(a, VALUES(1, 10), y);
    g_assert_cmpfloat(y[0], ==, 20);
    g_assert_cmpfloat(y[1], ==, 52);
}

/* Two copies of the row d_0 + d_1, by the direct method and by the one for large problems. */
static void test_least_norm(gconstpointer size)
{
    int n = GPOINTER_TO_INT(size);
    g_autoptr(QpfMatrix) h = qpf_matrix_new_low_rank(n, 0);
    g_autoptr(QpfMatrix) j = qpf_matrix_new_sparse(2, n, FALSE, 4, (const int[]){0, 0, 1, 1},
                                                   (const int[]){0, 1, 0, 1}, NULL);
    memcpy(qpf_matrix_values(j), VALUES(1, 1, 2, 2), 4 * sizeof(double));
    g_autoptr(QpfLeastNorm) solver = qpf_least_norm_new(h, j, NULL);
    g_autofree double *target = g_new(double, n + 2), *d = g_new(double, n);
    for (int i = 0; i < n + 2; i++)
        target[i] = i < 2 ? i + 1 : i == 4 ? 7 : NAN;
    g_assert_true(qpf_least_norm_solve(solver, target, d));
    for (int k = 0; k < n; k++)
        assert_near(d[k], k < 2 ? 0.5 : k == 2 ? 7 : 0, 1e-6);
    target[1] = 3;
    g_assert_false(qpf_least_norm_solve(solver, target, d));
}

int main(int argc, char **argv)
{
    test_begin(&argc, &argv);
    g_test_add_func("/factor/every-format", test_every_format);
    g_test_add_func("/factor/very-heavy-rows", test_very_heavy_rows);
    g_test_add_func("/factor/definiteness", test_definiteness);
    g_test_add_func("/matrix/repeated-entries", test_repeated_entries);
    g_test_add_data_func("/least-norm/small", GINT_TO_POINTER(4), test_least_norm);
    g_test_add_data_func("/least-norm/large", GINT_TO_POINTER(3000), test_least_norm);
    return test_finish();
}
