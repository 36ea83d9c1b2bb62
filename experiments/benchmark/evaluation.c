/* Evaluates .nl models beside the AMPL Solver Library: how far the values differ, and how long f,
 * c, the gradient, the Jacobian and the Hessian take together at a new point. */
#include "core/model/problem.h"

#include <math.h>
#include <qpfree/nl.h>
#include <stdio.h>
#include <string.h>

#define NO_STDIO1
#include <asl.h>

static const double SECONDS = 0.01, DISAGREEMENT = 1e-8;

enum {
    ROUNDS = 7
};

typedef enum {
    OBJECTIVE,
    GRADIENT,
    CONSTRAINTS,
    JACOBIAN,
    HESSIAN,
    PARTS
} Part;

typedef struct {
    QpfProblem *problem;
    ASL *asl;
    double *x, *y, *objective_weights;
    double *values[2][PARTS]; /* ours, and then the library's */
} Pair;

static gboolean evaluate_ours(const Pair *self)
{
    const QpfProblem *p = self->problem;
    double *const *out = self->values[0];
    return p->constraints(self->x, out[CONSTRAINTS], p->data) &&
           (!p->objective || (p->objective(self->x, out[OBJECTIVE], p->data) &&
                              p->gradient(self->x, out[GRADIENT], p->data))) &&
           p->jacobian(self->x, out[JACOBIAN], p->data) && p->hessian &&
           p->hessian(self->x, 1, self->y, out[HESSIAN], p->data);
}

static gboolean evaluate_theirs(const Pair *self)
{
    ASL *asl = self->asl;
    double *const *out = self->values[1];
    fint failed = 0;
    conval(self->x, out[CONSTRAINTS], &failed);
    if (n_obj && !failed)
        *out[OBJECTIVE] = objval(0, self->x, &failed);
    if (n_obj && !failed)
        objgrd(0, self->x, out[GRADIENT], &failed);
    if (!failed)
        jacval(self->x, out[JACOBIAN], &failed);
    if (!failed)
        sphes(out[HESSIAN], -1, n_obj ? self->objective_weights : NULL, n_con ? self->y : NULL);
    return !failed;
}

/* Adds ± an entry's term in a product with a fixed vector, and its size. */
static void add(double *sums, int side, int row, int column, double value)
{
    sums[2 * (gsize)row] += (side ? -1 : 1) * value * (2 + sin(column));
    sums[2 * (gsize)row + 1] += fabs(value);
}

static void add_matrix(const Pair *self, Part part, double *sums)
{
    const ASL *asl = self->asl;
    const QpfPattern *ours =
        part == HESSIAN ? &self->problem->hessian_pattern : &self->problem->jacobian_pattern;
    for (int k = 0; k < ours->count; k++)
        add(sums, 0, ours->rows[k], ours->columns[k], self->values[0][part][k]);
    for (int i = 0; i < n_con && part == JACOBIAN; i++)
        for (const cgrad *entry = Cgrad[i]; entry; entry = entry->next)
            add(sums, 1, i, entry->varno, self->values[1][part][entry->goff]);
    for (int j = 0; j < n_var && part == HESSIAN; j++)
        for (fint k = sputinfo->hcolstarts[j]; k < sputinfo->hcolstarts[j + 1]; k++)
            add(sums, 1, j, sputinfo->hrownos[k], self->values[1][part][k]);
}

/* The largest difference in any part, relative to that part's largest entry or row. */
static double difference(const Pair *self, Part *worst)
{
    int n = self->problem->n, m = self->problem->m;
    double most = 0;
    for (Part part = 0; part < PARTS; part++) {
        g_autofree double *sums = g_new0(double, 2 * ((gsize)n + m));
        for (int k = 0; part < JACOBIAN && k < (part == OBJECTIVE  ? 1
                                                : part == GRADIENT ? n
                                                                   : m);
             k++)
            for (int side = 0; side < 2; side++)
                add(sums, side, k, 0, self->values[side][part][k]);
        if (part >= JACOBIAN)
            add_matrix(self, part, sums);
        double gap = 0, size = DBL_MIN;
        for (gsize k = 0; k < (gsize)n + m; k++) {
            gap = isnan(sums[2 * k]) ? INFINITY : fmax(gap, fabs(sums[2 * k]));
            size = fmax(size, sums[2 * k + 1]);
        }
        *worst = gap / size > most ? part : *worst;
        most = fmax(most, gap / size);
    }
    return most;
}

/* Near the start, and inside the bounds. */
static void choose_point(const Pair *self)
{
    const QpfProblem *p = self->problem;
    for (int j = 0; j < p->n; j++) {
        double lower = p->lower[p->m + j], upper = p->upper[p->m + j],
               x = CLAMP(p->start[j], lower, upper),
               step = 0.01 * (1.1 + sin(j)) * fmin(upper - lower, fmax(fabs(x), 1));
        self->x[j] = x + step <= upper ? x + step : x - step;
    }
    for (int i = 0; i < p->m; i++)
        self->y[i] = cos(i + 0.5);
    self->objective_weights[0] = 1;
}

static double time_one(const Pair *self, gboolean (*evaluate)(const Pair *))
{
    gint64 start = g_get_monotonic_time();
    for (int count = 1;; count++) {
        for (int k = 0; k < 2; k++) {
            self->x[0] = nextafter(self->x[0], k ? -INFINITY : INFINITY);
            evaluate(self);
        }
        double seconds = 1e-6 * (double)(g_get_monotonic_time() - start);
        if (seconds > SECONDS)
            return seconds / (2 * count);
    }
}

/* Returns the speed-up, or NaN. */
static double compare(const char *path, QpfProblem *problem, int *disagreements)
{
    static const char *const names[] = {"f", "gradient", "c", "Jacobian", "Hessian"};
    ASL *asl = ASL_alloc(ASL_read_pfgh);
    pfgh_read(jac0dim(path, (fint)strlen(path)), ASL_findgroups);
    gsize entries = MAX(sphsetup(-1, n_obj > 0, n_con > 0, 1), problem->hessian_pattern.count),
          room = entries + nzc + n_var + n_con + n_obj;
    g_autofree double *block = g_new0(double, (3 + 2 * PARTS) * room);
    Pair pair = {problem, asl, block, block + room, block + 2 * room, {{NULL}}};
    for (gsize k = 0; k < (gsize)2 * PARTS; k++)
        pair.values[k / PARTS][k % PARTS] = block + (3 + k) * room;
    choose_point(&pair);
    gboolean ours = evaluate_ours(&pair), theirs = evaluate_theirs(&pair);
    Part worst = OBJECTIVE;
    double gap = ours && theirs ? difference(&pair, &worst) : NAN, seconds[2] = {NAN, NAN};
    for (int k = 0; k < 2 * ROUNDS && ours && theirs; k++)
        seconds[k % 2] =
            fmin(seconds[k % 2], time_one(&pair, k % 2 ? evaluate_theirs : evaluate_ours));
    printf("%-28s %10.1f %10.1f %8.2f %10.1e %s\n", problem->name, 1e6 * seconds[0],
           1e6 * seconds[1], seconds[1] / seconds[0], gap,
           !theirs              ? "undefined for the library"
           : !ours              ? "undefined"
           : gap > DISAGREEMENT ? names[worst]
                                : "");
    *disagreements += theirs && !(gap <= DISAGREEMENT);
    ASL_free(&asl);
    return seconds[1] / seconds[0];
}

int main(int argc, char **argv)
{
    double logs = 0, least = INFINITY;
    int count = 0, disagreements = 0;
    Stderr = stderr;
    printf("%-28s %10s %10s %8s %10s\n", "model", "ours, us", "ASL, us", "speed-up", "difference");
    for (int i = 1; i < argc; i++) {
        g_autoptr(GError) error = NULL;
        g_autoptr(QpfProblem) problem = qpf_problem_read_nl(argv[i], &error);
        double ratio = problem ? compare(argv[i], problem, &disagreements) : NAN;
        if (!problem)
            printf("%s\n", error->message);
        count += !isnan(ratio);
        logs += isnan(ratio) ? 0 : log(ratio);
        least = fmin(least, ratio);
    }
    printf("\n%d models: speed-up %.2f in the geometric mean, and at least %.2f; %d disagree\n",
           count, exp(logs / count), least, disagreements);
    return count == 0;
}
