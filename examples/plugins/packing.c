/* A family of problems: spread N points over the unit square so that the least distance between two
 * is greatest. The variables are the coordinates and then the squared distance, with a sparse
 * constraint for each pair.
 *
 *     cc -shared -fPIC packing.c -o packing.so $(pkg-config --cflags --libs qpfree)
 *     qpfree solve packing:9 plugin=packing.so */
#include <math.h>
#include <qpfree/qpfree.h>

enum {
    ENTRIES_PER_PAIR = 5
};

/* The data are the number of coordinates, which is also the index of the last variable. */
static gboolean objective(const double *x, double *f, gpointer data)
{
    *f = x[GPOINTER_TO_INT(data)];
    return TRUE;
}

static gboolean gradient(const double *x, double *values, gpointer data)
{
    (void)x;
    for (int j = 0; j <= GPOINTER_TO_INT(data); j++)
        values[j] = j == GPOINTER_TO_INT(data);
    return TRUE;
}

static gboolean constraints(const double *x, double *c, gpointer data)
{
    int last = GPOINTER_TO_INT(data);
    for (int a = 0; a < last; a += 2)
        for (int b = 0; b < a; b += 2)
            *c++ = x[last] - pow(x[a] - x[b], 2) - pow(x[a + 1] - x[b + 1], 2);
    return TRUE;
}

static gboolean jacobian(const double *x, double *values, gpointer data)
{
    for (int a = 0; a < GPOINTER_TO_INT(data); a += 2) {
        for (int b = 0; b < a; b += 2, values += ENTRIES_PER_PAIR) {
            values[0] = 2 * (x[b] - x[a]);
            values[1] = 2 * (x[b + 1] - x[a + 1]);
            values[2] = -values[0];
            values[3] = -values[1];
            values[4] = 1;
        }
    }
    return TRUE;
}

static void set_pattern(QpfProblem *problem, int last, int pairs)
{
    g_autofree int *rows = g_new(int, ENTRIES_PER_PAIR *pairs),
                   *columns = g_new(int, ENTRIES_PER_PAIR *pairs);
    int count = 0;
    for (int a = 0; a < last; a += 2) {
        for (int b = 0; b < a; b += 2) {
            const int used[ENTRIES_PER_PAIR] = {a, a + 1, b, b + 1, last};
            for (int k = 0; k < ENTRIES_PER_PAIR; k++, count++) {
                rows[count] = count / ENTRIES_PER_PAIR;
                columns[count] = used[k];
            }
        }
    }
    qpf_problem_set_jacobian_pattern(problem, count, rows, columns);
}

static QpfProblem *create(const QpfProblemSpec *spec, int points, GError **error)
{
    (void)error;
    int last = 2 * points, pairs = points * (points - 1) / 2;
    g_autofree double *lower = g_new0(double, last + 1), *upper = g_new(double, last + 1),
                      *start = g_new(double, last + 1);
    g_autoptr(GRand) random = g_rand_new_with_seed(1);
    for (int j = 0; j <= last; j++) {
        upper[j] = j < last ? 1 : INFINITY;
        start[j] = j < last ? g_rand_double(random) : 0;
    }
    QpfProblem *problem = qpf_problem_new(spec->name, last + 1, pairs);
    qpf_problem_set_data(problem, GINT_TO_POINTER(last), NULL);
    qpf_problem_set_objective(problem, objective, gradient);
    qpf_problem_set_maximise(problem, TRUE);
    qpf_problem_set_constraints(problem, constraints, jacobian);
    set_pattern(problem, last, pairs);
    qpf_problem_set_bounds(problem, lower, upper);
    qpf_problem_set_start(problem, start);
    return problem;
}

static const QpfProblemSpec packing = {.size = sizeof(QpfProblemSpec),
                                       .name = "packing",
                                       .help = "N points as far apart as can be in a square",
                                       .default_size = 5,
                                       .min_size = 2,
                                       .max_size = 1000,
                                       .create = create};

static gboolean init(QpfRegistry *registry, GError **error)
{
    return qpf_registry_add_problem(registry, &packing, error);
}

QPF_PLUGIN(init);
