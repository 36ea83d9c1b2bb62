#include "experiments/judge/specimen.h"

#include <float.h>
#include <math.h>
#include <string.h>

static const double START_SHARE = 1e-2, STEP = 1e-7, CENTRAL_STEP = 1e-5;

/* How far inside an offending limit a point is put, relative to the terms. */
static const double LEAST_MARGIN = 1e-13;

enum {
    MAX_PROJECTIONS = 50,
    ROOM_IN_STEPS = 300 /* f may be singular at a limit, which spoils a long step near it */
};

void qpf_specimen_init(QpfSpecimen *self, const QpfProblem *problem, const double *x)
{
    gsize n = problem->n, m = problem->m;
    *self =
        (QpfSpecimen){.problem = problem,
                      .pattern = problem->jacobian ? problem->jacobian_pattern : (QpfPattern){0}};
    self->entries = qpf_pattern_size(&self->pattern, problem->m, problem->n);
    self->x = g_new0(double, 4 * n + 4 * m + self->entries);
    self->gradient = self->x + n;
    self->size = self->gradient + n;
    self->doubt = self->size + n;
    self->c = self->doubt + n;
    self->terms = self->c + m;
    self->probe = self->terms + m;
    self->jacobian = self->probe + 2 * m;
    memcpy(self->x, x, n * sizeof *x);
    for (gsize j = 0; j < n; j++) {
        self->size[j] = fmax(fabs(x[j]), START_SHARE * fabs(problem->start[j]));
        self->size[j] = self->size[j] > 0 ? self->size[j] : START_SHARE;
    }
}

void qpf_specimen_trust_sizes(QpfSpecimen *self, const double *x)
{
    for (int j = 0; j < self->problem->n; j++) {
        self->x[j] = x[j];
        self->size[j] = x[j] != 0 ? fabs(x[j]) : self->size[j];
    }
}

void qpf_specimen_clear(QpfSpecimen *self)
{
    g_free(self->x);
}

static gboolean evaluate(const QpfSpecimen *self, QpfFunc function, gsize count, double *out)
{
    memset(out, 0, count * sizeof *out);
    gboolean ok = count == 0 || function(self->x, out, self->problem->data);
    for (gsize k = 0; k < count; k++)
        ok &= isfinite(out[k]) != 0;
    return ok;
}

gboolean qpf_specimen_constraints(QpfSpecimen *self)
{
    return evaluate(self, self->problem->constraints, self->problem->m, self->c);
}

/* How far a value must move to lie `room` inside its limits; 0 for an equality. */
static double shortfall(const QpfProblem *problem, int source, double value, double room,
                        double aim)
{
    double lower = problem->lower[source], upper = problem->upper[source];
    room = fmin(room, 0.1 * (upper - lower));
    aim = fmin(aim, 0.2 * (upper - lower));
    return lower == upper          ? 0
           : value <= lower + room ? lower + aim - value
           : value >= upper - room ? upper - aim - value
                                   : 0;
}

static gboolean is_usable(QpfSpecimen *self, int j, gboolean inside)
{
    const QpfProblem *problem = self->problem;
    gboolean ok = shortfall(problem, problem->m + j, self->x[j], 0, 1) == 0 &&
                  evaluate(self, problem->constraints, problem->m, self->probe);
    for (int i = 0; i < problem->m && ok && inside; i++)
        ok = shortfall(problem, i, self->probe[i], 0, 1) == 0;
    return ok;
}

static double step_size(const QpfSpecimen *self, int j)
{
    return fmax(self->size[j], self->problem->start[j] == 0 ? START_SHARE : 0);
}

/* Moves variable j by a step either way that keeps it within its bounds, and within the
 * inequalities too if `inside`. Leaves c there in `probe`, and returns the step, or 0. */
static double step_along(QpfSpecimen *self, int j, gboolean inside)
{
    const QpfProblem *problem = self->problem;
    double centre = self->x[j], step = STEP * step_size(self, j);
    for (int attempt = 0;
         attempt < 8 && problem->lower[problem->m + j] < problem->upper[problem->m + j];
         attempt++) {
        self->x[j] = centre + step;
        if (is_usable(self, j, inside))
            return self->x[j] - centre;
        step *= attempt % 2 ? -0.1 : -1;
    }
    self->x[j] = centre;
    return 0;
}

gboolean qpf_specimen_jacobian(QpfSpecimen *self)
{
    const QpfProblem *problem = self->problem;
    if (problem->jacobian && !evaluate(self, problem->jacobian, self->entries, self->jacobian))
        return FALSE;
    for (int j = 0; j < problem->n && problem->m > 0 && !problem->jacobian; j++) {
        double centre = self->x[j], step = step_along(self, j, FALSE);
        for (int i = 0; i < problem->m; i++)
            self->jacobian[(gsize)i * problem->n + j] =
                step != 0 ? (self->probe[i] - self->c[i]) / step : 0;
        self->x[j] = centre;
    }
    for (int i = 0; i < problem->m; i++)
        self->terms[i] = fabs(self->c[i]);
    for (gsize k = 0; k < self->entries; k++) {
        int i, j;
        qpf_pattern_entry(&self->pattern, problem->n, k, &i, &j);
        self->terms[i] += fabs(self->jacobian[k]) * self->size[j];
    }
    return TRUE;
}

/* Projects x onto each offending row's linearisation at once. FALSE if none offends. */
static gboolean project(QpfSpecimen *self, double margin, double aim)
{
    const QpfProblem *problem = self->problem;
    double *needed = self->probe, *square = self->probe + problem->m;
    gboolean offends = FALSE;
    for (int i = 0; i < problem->m; i++) {
        needed[i] = shortfall(problem, i, self->c[i], margin * self->terms[i],
                              aim * fmax(self->terms[i], G_MINDOUBLE));
        square[i] = 0;
        offends |= needed[i] != 0;
    }
    for (int pass = 0; pass < 2 && offends; pass++) {
        for (gsize k = 0; k < self->entries; k++) {
            int i, j;
            qpf_pattern_entry(&self->pattern, problem->n, k, &i, &j);
            double reach = problem->lower[problem->m + j] < problem->upper[problem->m + j]
                               ? self->jacobian[k] * self->size[j]
                               : 0;
            if (pass == 0)
                square[i] += reach * reach;
            else if (square[i] > 0)
                self->x[j] += needed[i] / square[i] * reach * self->size[j];
        }
    }
    return offends;
}

gboolean qpf_specimen_move_inside(QpfSpecimen *self, double margin)
{
    const QpfProblem *problem = self->problem;
    double aim = fmax(2 * margin, LEAST_MARGIN);
    for (int k = 0; k < MAX_PROJECTIONS; k++) {
        for (int j = 0; j < problem->n; j++) {
            int source = problem->m + j;
            self->x[j] = CLAMP(self->x[j], problem->lower[source], problem->upper[source]);
            self->x[j] +=
                shortfall(problem, source, self->x[j], margin * self->size[j], aim * self->size[j]);
        }
        if (!qpf_specimen_constraints(self) || !qpf_specimen_jacobian(self))
            return FALSE;
        if (!project(self, margin, aim))
            return TRUE;
        aim *= margin > 0 ? 1.05
                          : 1.25; /* projections that hinder each other only approach their aim */
    }
    return FALSE;
}

/* Far less noisy than a forward difference. FALSE unless there is ample room on both sides. */
static gboolean central_difference(QpfSpecimen *self, int j)
{
    double centre = self->x[j], step = CENTRAL_STEP * step_size(self, j), f[2];
    gboolean ok =
        self->problem->lower[self->problem->m + j] < self->problem->upper[self->problem->m + j];
    for (int side = 0; side < 4 && ok; side++) {
        self->x[j] = centre + (side % 2 ? -step : step) * (side < 2 ? ROOM_IN_STEPS : 1);
        ok = is_usable(self, j, TRUE) &&
             (side < 2 || evaluate(self, self->problem->objective, 1, &f[side - 2]));
    }
    self->x[j] = centre;
    self->doubt[j] = ok ? DBL_EPSILON * (fabs(f[0]) + fabs(f[1])) / step : 0;
    if (ok)
        self->gradient[j] = (f[0] - f[1]) / (2 * step);
    return ok;
}

gboolean qpf_specimen_gradient(QpfSpecimen *self)
{
    const QpfProblem *problem = self->problem;
    if (problem->gradient || !problem->objective)
        return !problem->objective || evaluate(self, problem->gradient, problem->n, self->gradient);
    double f = 0, next = 0;
    gboolean ok = evaluate(self, problem->objective, 1, &f);
    for (int j = 0; j < problem->n && ok; j++) {
        if (central_difference(self, j))
            continue;
        double centre = self->x[j], step = step_along(self, j, TRUE);
        ok = step == 0 ? problem->lower[problem->m + j] == problem->upper[problem->m + j]
                       : evaluate(self, problem->objective, 1, &next);
        self->gradient[j] = step != 0 && ok ? (next - f) / step : 0;
        self->x[j] = centre;
    }
    return ok;
}
