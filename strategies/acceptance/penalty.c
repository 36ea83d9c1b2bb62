#include "penalty.h"

#include <math.h>

/* In scaled units. Without it, a point with no multipliers would have no reason to be feasible. */
static const double LEAST_PENALTY = 1e-6;

/* A step that removes less than this share of |h| could be made to descend only by a huge penalty.
 */
static const double USEFUL_GAIN = 0.1;

gpointer qpf_penalty_new(QpfIterate *it, gsize size)
{
    QpfPenalty *self = qpf_iterate_alloc(it, size);
    self->n = qpf_iterate_count(it, QPF_COUNT_VARIABLES);
    self->m = qpf_iterate_count(it, QPF_COUNT_INEQUALITIES);
    self->equalities = qpf_iterate_count(it, QPF_COUNT_ROWS) - self->m;
    self->theta = qpf_iterate_option(it, "theta");
    if (self->equalities == 0)
        return self;
    self->margin = qpf_iterate_option(it, "acceptance.margin");
    self->decay = qpf_iterate_option(it, "acceptance.decay");
    self->short_step = qpf_iterate_option(it, "acceptance.short");
    self->patience = qpf_iterate_option(it, "acceptance.patience");
    return self;
}

void qpf_penalty_restart(gpointer state, QpfIterate *it)
{
    (void)it;
    ((QpfPenalty *)state)->blocked = 0;
}

void qpf_penalty_archive(gpointer state, QpfArchive *archive)
{
    qpf_archive_values(archive, &((QpfPenalty *)state)->blocked, 1);
}

double qpf_penalty_infeasibility(const QpfPenalty *self, const double *g)
{
    return self->equalities > 0 ? qpf_norm(self->equalities, g + self->m) : 0;
}

/* How much |h| falls, to first order, over the whole step. */
static double predicted_gain(const QpfPenalty *self, const QpfIterate *it,
                             const QpfSolution *solution)
{
    const double *g = qpf_iterate_vector(it, QPF_VECTOR_G);
    double square = 0;
    for (int i = self->m; i < self->m + self->equalities; i++) {
        double h = g[i] + solution->change[i];
        square += h * h;
    }
    return qpf_penalty_infeasibility(self, g) - sqrt(square);
}

double qpf_penalty_objective_slope(const QpfPenalty *self, const QpfIterate *it,
                                   const QpfSolution *solution)
{
    return qpf_dot(self->n, qpf_iterate_vector(it, QPF_VECTOR_GRADIENT), solution->d) +
           qpf_iterate_barrier_slope(it, solution);
}

double qpf_penalty_choose(gpointer state, QpfIterate *it, const QpfSolution *solution)
{
    const QpfPenalty *self = state;
    if (self->equalities == 0)
        return 0;
    double penalty = qpf_iterate_scalar(it, QPF_SCALAR_PENALTY);
    /* Above the multipliers the penalty is exact. It may fall again, because early estimates are
     * often far too large. */
    if (solution == qpf_iterate_predictor(it)) {
        double exact = self->margin * qpf_penalty_infeasibility(self, solution->lambda);
        penalty = fmax(fmax(exact, LEAST_PENALTY), self->decay * penalty);
    }
    /* The gain in the penalty term must be twice any rise in f. */
    double gain = predicted_gain(self, it, solution);
    if (gain > USEFUL_GAIN * qpf_penalty_infeasibility(self, qpf_iterate_vector(it, QPF_VECTOR_G)))
        penalty = fmax(penalty, 2 * qpf_penalty_objective_slope(self, it, solution) / gain);
    return penalty;
}

double qpf_penalty_merit(gpointer state, const QpfIterate *it, double f, const double *g)
{
    return f + qpf_iterate_barrier(it, g) +
           qpf_iterate_scalar(it, QPF_SCALAR_PENALTY) * qpf_penalty_infeasibility(state, g);
}

double qpf_penalty_slope(gpointer state, const QpfIterate *it, const QpfSolution *solution)
{
    return qpf_penalty_objective_slope(state, it, solution) -
           qpf_iterate_scalar(it, QPF_SCALAR_PENALTY) * predicted_gain(state, it, solution);
}

/* (10), up to rounding errors. */
gboolean qpf_penalty_accepts(gpointer state, QpfIterate *it, double t, double rise)
{
    const QpfPenalty *self = state;
    return qpf_iterate_trial_merit(it) <=
           qpf_iterate_scalar(it, QPF_SCALAR_MERIT) + rise +
               self->theta * t * qpf_iterate_scalar(it, QPF_SCALAR_SLOPE) +
               qpf_iterate_scalar(it, QPF_SCALAR_NOISE);
}

gboolean qpf_penalty_count(QpfPenalty *self, const QpfIterate *it, gboolean in_trouble)
{
    gboolean blocked =
        !qpf_iterate_is_feasible(it) &&
        (in_trouble || qpf_iterate_scalar(it, QPF_SCALAR_STEP_LENGTH) < self->short_step);
    self->blocked = blocked ? self->blocked + 1 : 0;
    return blocked &&
           self->blocked >= self->patience * (1 + qpf_iterate_count(it, QPF_COUNT_RESTORATIONS));
}

gboolean qpf_penalty_review(gpointer state, QpfIterate *it)
{
    return qpf_penalty_count(state, it, FALSE);
}
