#include "experiments/judge/judge.h"

#include "experiments/judge/specimen.h"

#include <math.h>
#include <string.h>

/* Where the inequalities have no interior, f is evaluated this far outside them, as the solver
 * does. */
static const double WIDENED = 1.001e-8;

/* Curvature is probed this far away, and differences are taken this far inside; both are relative.
 */
static const double PROBE = 1e-4, ROOM_FOR_DIFFERENCES = 2e-7;

/* The noise of finite differences would hide the curvature over so short a way. */
static const double PROBE_WITH_DIFFERENCES = 1e-2;

/* Where f tends to 0, this share of its terms takes its place. */
static const double TERMS_SHARE = 1e-5;

/* In tolerances, relative to its size: a variable is at its bound within the first, and not beyond
 * the second. */
static const double NEAREST = 3e-3, FARTHEST = 100;

/* A row is idle, and its multiplier may be left out, if its slack exceeds this share of its terms
 * or it is worth less than the second share of f's variation. */
static const double ACTIVE = 1e-4, IDLE = 1;

/* Makes a Newton step that would gain a millionth of f's variation an error of 1e-4. */
static const double NEWTON_WEIGHT = 0.1;

enum {
    PROBES = 2
};

/* Each over the variables. */
typedef struct {
    double *residual;  /* of the Lagrangian's gradient */
    double *idle;      /* the part of it that comes from idle rows */
    double *terms;     /* of that gradient */
    double *curvature; /* about Σ |H_jk| size_k */
} Balance;

static double excess(const QpfProblem *problem, int source, double value)
{
    double lower = problem->lower[source], upper = problem->upper[source];
    if (!isfinite(value))
        return INFINITY;
    return value < lower   ? (lower - value) / fmax(1, fabs(lower))
           : value > upper ? (value - upper) / fmax(1, fabs(upper))
                           : 0;
}

/* To the limit that a multiplier belongs to: the upper one if it is positive. */
static double slack(const QpfProblem *problem, int source, double value, double multiplier)
{
    gboolean upper = problem->maximise ? multiplier < 0 : multiplier > 0;
    return fabs((upper ? problem->upper[source] : problem->lower[source]) - value);
}

/* Fills those of the sums that are not NULL. A multiplier that belongs to no limit counts as 0. */
static void add_up(const QpfSpecimen *at, const double *y, Balance sums)
{
    const QpfProblem *problem = at->problem;
    memcpy(sums.residual, at->gradient, problem->n * sizeof *sums.residual);
    for (gsize k = 0; k < at->entries; k++) {
        int i, j;
        qpf_pattern_entry(&at->pattern, problem->n, k, &i, &j);
        double room = slack(problem, i, at->c[i], y[i]),
               term = room < INFINITY ? y[i] * at->jacobian[k] : 0;
        sums.residual[j] += term;
        if (sums.terms)
            sums.terms[j] += fabs(term);
    }
}

static void add_up_idle(const QpfSpecimen *at, const double *y, Balance sums, double variation)
{
    for (gsize k = 0; k < at->entries; k++) {
        int i, j;
        qpf_pattern_entry(&at->pattern, at->problem->n, k, &i, &j);
        double room = slack(at->problem, i, at->c[i], y[i]);
        if (room < INFINITY &&
            (room > ACTIVE * at->terms[i] || fabs(y[i]) * at->terms[i] < IDLE * variation))
            sums.idle[j] += y[i] * at->jacobian[k];
    }
}

/* Without an interior there is nowhere to probe. */
static void read_curvature(const QpfSpecimen *at, const double *y, Balance sums)
{
    const QpfProblem *problem = at->problem;
    gsize count = qpf_pattern_size(&problem->hessian_pattern, problem->n, problem->n);
    g_autofree double *values = g_try_new0(double, count + 1);
    if (!values || !problem->hessian(at->x, 1, y, values, problem->data))
        return;
    for (gsize k = 0; k < count; k++) {
        int i, j;
        qpf_pattern_entry(&problem->hessian_pattern, problem->n, k, &i, &j);
        if (!isfinite(values[k]) || (!problem->hessian_pattern.sparse && j > i))
            continue;
        sums.curvature[i] += fabs(values[k]) * at->size[j];
        sums.curvature[j] += i == j ? 0 : fabs(values[k]) * at->size[i];
    }
}

static void probe_curvature(const QpfSpecimen *at, const double *y, Balance sums)
{
    const QpfProblem *problem = at->problem;
    g_autofree double *residual = g_new(double, problem->n);
    g_autoptr(GRand) random = g_rand_new_with_seed(1);
    g_auto(QpfSpecimen) near;
    qpf_specimen_init(&near, problem, at->x);
    double probe = problem->gradient ? PROBE : PROBE_WITH_DIFFERENCES;
    int found = 0;
    for (int k = 0; k < PROBES; k++) {
        for (int j = 0; j < problem->n; j++)
            near.x[j] = at->x[j] + probe * at->size[j] * (g_rand_boolean(random) ? 1 : -1) *
                                       g_rand_double_range(random, 0.5, 1);
        if (!qpf_specimen_move_inside(&near, problem->gradient ? 0 : ROOM_FOR_DIFFERENCES) ||
            !qpf_specimen_gradient(&near))
            continue;
        found++;
        add_up(&near, y, (Balance){.residual = residual});
        for (int j = 0; j < problem->n; j++)
            sums.curvature[j] =
                fmax(sums.curvature[j], fabs(residual[j] - sums.residual[j]) / probe);
    }
    if (found == 0 && problem->hessian)
        read_curvature(at, y, sums);
}

/* A variable that started at 0 and stayed near it has shown no size, and is taken to be of size 1.
 */
static double reach(const QpfSpecimen *at, int j)
{
    double start = fabs(at->problem->start[j]);
    return fmax(fabs(at->x[j]), start > 0 ? start : 1);
}

static double variation_of(const QpfSpecimen *at, double f, Balance sums)
{
    double terms = 0, widest = 0;
    for (int j = 0; j < at->problem->n; j++) {
        double size = fmax(at->size[j], 0.01 * reach(at, j));
        if (at->problem->lower[at->problem->m + j] == at->problem->upper[at->problem->m + j])
            continue;
        terms += at->size[j] * (fabs(at->gradient[j]) + sums.curvature[j]);
        widest += size * (fabs(at->gradient[j]) + sums.curvature[j] * size / at->size[j]);
    }
    return fmax(fmin(fabs(f), widest), fmax(TERMS_SHARE * terms, TERMS_SHARE * 0.01 * widest));
}

/* The least of three readings: the residual beside its own terms, what Newton's step along the
 * variable would gain, and what the way to the bound that could take it up would gain. */
static double variable_error(const QpfSpecimen *at, int j, Balance sums, double variation)
{
    const QpfProblem *problem = at->problem;
    double signed_residual = sums.residual[j],
           residual = fmin(fabs(signed_residual), fabs(signed_residual - sums.idle[j]));
    if (residual <= at->doubt[j] ||
        problem->lower[problem->m + j] == problem->upper[problem->m + j])
        return 0;
    double own = residual / (fabs(at->gradient[j]) + sums.terms[j] + sums.curvature[j]);
    double newton = NEWTON_WEIGHT * residual * sqrt(at->size[j] / (sums.curvature[j] * variation));
    double room = slack(problem, problem->m + j, at->x[j], -signed_residual);
    double distance = room / reach(at, j);
    return fmin(fmin(own, newton),
                CLAMP(residual * room / variation, distance / FARTHEST, distance / NEAREST));
}

static double kkt_error(QpfSpecimen *at, double f, const double *y, double *terms)
{
    const QpfProblem *problem = at->problem;
    gsize n = problem->n;
    g_autofree double *work = g_new0(double, 4 * n);
    Balance sums = {work, work + n, work + 2 * n, work + 3 * n};
    if (!qpf_specimen_gradient(at))
        return INFINITY;
    add_up(at, y, sums);
    probe_curvature(at, y, sums);
    double variation = variation_of(at, f, sums), worst = 0;
    add_up_idle(at, y, sums, variation);
    *terms = 0;
    for (int j = 0; j < problem->n; j++)
        *terms +=
            fmax(at->size[j], 0.01 * reach(at, j)) * (fabs(at->gradient[j]) + sums.curvature[j]);
    for (int j = 0; j < problem->n && variation > 0; j++)
        worst = fmax(worst, variable_error(at, j, sums, variation));
    for (int i = 0; i < problem->m; i++) {
        double room = slack(problem, i, at->c[i], y[i]);
        if (!isfinite(y[i]))
            return INFINITY;
        if (problem->lower[i] == problem->upper[i] && problem->lower[i] != 0)
            worst = fmax(worst, room / (fabs(problem->lower[i]) + at->terms[i]));
        else if (problem->lower[i] < problem->upper[i] && room < INFINITY && variation > 0)
            worst = fmax(worst, fmin(fabs(y[i]) * room / variation, room / at->terms[i]));
    }
    return worst;
}

/* With the equalities, and without. */
static void find_violation(QpfSpecimen *at, double *all, double *inequalities)
{
    const QpfProblem *problem = at->problem;
    *all = *inequalities = 0;
    for (int source = problem->m + problem->n - 1; source >= 0; source--) {
        if (source == problem->m - 1 && (*all == INFINITY || !qpf_specimen_constraints(at))) {
            *all = INFINITY;
            return;
        }
        double amount = excess(problem, source,
                               source < problem->m ? at->c[source] : at->x[source - problem->m]);
        *all = fmax(*all, amount);
        *inequalities =
            fmax(*inequalities, problem->lower[source] < problem->upper[source] ? amount : 0);
    }
}

static gboolean make_room_for_differences(QpfSpecimen *at, const double *x)
{
    const QpfProblem *problem = at->problem;
    if (problem->gradient || !problem->objective)
        return TRUE;
    gboolean fits = qpf_specimen_move_inside(at, ROOM_FOR_DIFFERENCES);
    for (int j = 0; j < problem->n;
         j++) /* a variable that is clear of its bounds must stay nearly where it is */
        fits &= fabs(at->x[j] - x[j]) <= PROBE * fabs(x[j]) ||
                fabs(x[j]) < ROOM_FOR_DIFFERENCES * at->size[j];
    if (!fits)
        qpf_specimen_trust_sizes(at, x);
    return fits || qpf_specimen_move_inside(at, ROOM_FOR_DIFFERENCES);
}

QpfVerdict qpf_judge(const QpfProblem *problem, const double *x, const double *multipliers)
{
    QpfVerdict verdict = {.objective = NAN, .kkt = INFINITY, .terms = NAN};
    g_auto(QpfSpecimen) at;
    qpf_specimen_init(&at, problem, x);
    double outside, f = 0;
    find_violation(&at, &verdict.violation, &outside);
    if (verdict.violation > QPF_JUDGE_VIOLATION)
        return verdict;
    gboolean has_interior = qpf_specimen_move_inside(&at, 0);
    if (!has_interior) {
        memcpy(at.x, x, problem->n * sizeof *x);
        if (outside > WIDENED || !qpf_specimen_constraints(&at) || !qpf_specimen_jacobian(&at))
            return verdict;
    }
    if (problem->objective && !(problem->objective(at.x, &f, problem->data) && isfinite(f)))
        return verdict;
    verdict.objective = f;
    if ((multipliers || problem->m == 0) && make_room_for_differences(&at, x))
        verdict.kkt = kkt_error(&at, f, multipliers ? multipliers : &(double){0}, &verdict.terms);
    return verdict;
}
