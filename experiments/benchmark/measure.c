#include "measure.h"

#include <cblas.h>
#include <lapacke.h>
#include <qpfree/qpfree.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <time.h>
#include <unistd.h>

enum {
    MAX_SOLVES = 20000,
    TIME_LIMIT = 1200
};
static const double LONG_SOLVE = 10;

static double now(void)
{
    struct timespec time;
    clock_gettime(CLOCK_MONOTONIC, &time);
    return (double)time.tv_sec + 1e-9 * (double)time.tv_nsec;
}

static int by_value(gconstpointer a, gconstpointer b)
{
    return (*(const double *)a > *(const double *)b) - (*(const double *)a < *(const double *)b);
}

static double median(double *values, int count)
{
    qsort(values, count, sizeof *values, by_value);
    return values[count / 2];
}

/* The data of a problem whose callbacks are timed. */
typedef struct {
    QpfProblem inner;
    double seconds;
} Timed;

static gboolean stop_clock(Timed *self, gboolean defined)
{
    self->seconds += now();
    return defined;
}

#define TIMED(name)                                                                                \
    static gboolean name(const double *x, double *values, gpointer data)                           \
    {                                                                                              \
        Timed *self = data;                                                                        \
        self->seconds -= now();                                                                    \
        return stop_clock(self, self->inner.name(x, values, self->inner.data));                    \
    }
TIMED(objective)
TIMED(gradient)
TIMED(constraints)
TIMED(jacobian)

static gboolean hessian(const double *x, double weight, const double *weights, double *values,
                        gpointer data)
{
    Timed *self = data;
    self->seconds -= now();
    return stop_clock(self, self->inner.hessian(x, weight, weights, values, self->inner.data));
}

static void time_callbacks(QpfProblem *problem, Timed *timed)
{
    timed->inner = *problem;
    problem->data = timed;
    problem->objective = problem->objective ? objective : NULL;
    problem->gradient = problem->gradient ? gradient : NULL;
    problem->constraints = problem->constraints ? constraints : NULL;
    problem->jacobian = problem->jacobian ? jacobian : NULL;
    problem->hessian = problem->hessian ? hessian : NULL;
}

static void measure_here(QpfPeerFunc solve, const char *name, const QpfOptions *options, double tol,
                         double budget, QpfMeasurement *out)
{
    g_autoptr(GError) error = NULL;
    g_autoptr(QpfProblem) problem = g_str_has_suffix(name, ".nl")
                                        ? qpf_problem_read_nl(name, &error)
                                        : qpf_options_create_problem(options, name, &error);
    if (!problem) {
        g_printerr("%s\n", error->message);
        return;
    }
    g_autofree double *x = g_new0(double, problem->n + problem->m),
                      *seconds = g_new(double, MAX_SOLVES);
    QpfAnswer answer = {.x = x, .multipliers = x + problem->n};

    /* The first solve also warms the caches, and counts only if it is long. */
    Timed timed = {0};
    time_callbacks(problem, &timed);
    double start = now();
    solve(problem, options, tol, &answer);
    seconds[0] = now() - start;
    if (seconds[0] < LONG_SOLVE) {
        timed.seconds = 0;
        solve(problem, options, tol, &answer);
    }
    *problem = timed.inner;

    int count = 0;
    for (double end = now() + budget;
         seconds[0] < LONG_SOLVE && count < MAX_SOLVES && (count < 3 || now() < end); count++) {
        start = now();
        solve(problem, options, tol, &answer);
        seconds[count] = now() - start;
    }
    *out =
        (QpfMeasurement){TRUE,
                         median(seconds, MAX(count, 1)),
                         timed.seconds,
                         answer.iterations,
                         0,
                         problem->n,
                         problem->m,
                         problem->maximise,
                         qpf_judge(problem, x, answer.has_multipliers ? answer.multipliers : NULL)};
}

QpfMeasurement qpf_measure(QpfPeerFunc solve, const char *problem, const QpfOptions *options,
                           double tol, double budget)
{
    QpfMeasurement result = {0};
    QpfMeasurement *shared =
        mmap(NULL, sizeof *shared, PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS, -1, 0);
    pid_t child = shared == MAP_FAILED ? -1 : fork();
    if (child == 0) {
        alarm(TIME_LIMIT);
        measure_here(solve, problem, options, tol, budget, shared);
        _exit(0);
    }
    struct rusage usage;
    if (child > 0 && wait4(child, NULL, 0, &usage) == child) {
        result = *shared;
        result.megabytes = (double)usage.ru_maxrss / 1024;
    }
    if (shared != MAP_FAILED)
        munmap(shared, sizeof *shared);
    return result;
}

double qpf_measure_bare(int n, int m)
{
    g_autofree double *j = g_new(double, (gsize)n *m), *k = g_new(double, (gsize)n *n);
    g_autoptr(GRand) random = g_rand_new_with_seed(1);
    for (gsize i = 0; i < (gsize)n * m; i++)
        j[i] = g_rand_double_range(random, -1, 1);
    double seconds[15];
    for (gsize run = 0; run < G_N_ELEMENTS(seconds); run++) {
        double start = now();
        cblas_dsyrk(CblasColMajor, CblasUpper, CblasNoTrans, n, m, 1, j, n, 0, k, n);
        for (gsize i = 0; i < (gsize)n; i++)
            k[i * (n + 1)] += 1;
        LAPACKE_dpotrf_work(LAPACK_COL_MAJOR, 'U', n, k, n);
        seconds[run] = now() - start;
    }
    return median(seconds, G_N_ELEMENTS(seconds));
}
