/* A step from μ^k toward λ^k that keeps every multiplier positive. */
#include "../builtin.h"

#include <math.h>

/* The share of each multiplier that the step keeps: less as the steps shrink. */
static const double MOST_KEPT = 1e-2, LEAST_KEPT = 1e-6;

typedef struct {
    int m;
    double cap, least;
    double t;
} PrimalDual;

static gpointer create(QpfIterate *it, GError **error)
{
    (void)error;
    PrimalDual *self = qpf_iterate_alloc(it, sizeof *self);
    self->m = qpf_iterate_count(it, QPF_COUNT_INEQUALITIES);
    self->least = qpf_iterate_option(it, "multipliers.least");
    self->cap = qpf_iterate_option(it, "mu_max");
    qpf_iterate_log(it, "t", "the step length from mu^k toward lambda^k", QPF_AXIS_NONE, &self->t);
    return self;
}

/* A far limit starts with a small multiplier, so that it does not dominate Σ μ s. */
static void start(gpointer state, QpfIterate *it, double *mu)
{
    const PrimalDual *self = state;
    const double *g = qpf_iterate_vector(it, QPF_VECTOR_G);
    for (int i = 0; i < self->m; i++)
        mu[i] /= MAX(-g[i], 1);
}

/* A row outside the working set has no estimate. Its μ is centred, ready for when it enters. */
static void centre_others(const PrimalDual *self, const gboolean *member, const double *g,
                          double *next, double *estimate)
{
    double gap = 0, count = 0;
    for (int i = 0; i < self->m; i++) {
        gap -= member[i] ? next[i] * g[i] : 0;
        count += member[i];
    }
    for (int i = 0; i < self->m; i++) {
        if (!member[i]) {
            next[i] = count > 0 ? CLAMP(gap / count / -g[i], 1e-100, self->cap) : next[i];
            estimate[i] = 0;
        }
    }
}

static void update(gpointer state, QpfIterate *it, double *next, double *estimate)
{
    PrimalDual *self = state;
    const double *mu = qpf_iterate_vector(it, QPF_VECTOR_MU),
                 *lambda = qpf_iterate_direction(it)->lambda;
    const double *g = qpf_iterate_vector(it, QPF_VECTOR_TRIAL_G);
    const gboolean *member = qpf_iterate_working_set(it);
    int n = qpf_iterate_count(it, QPF_COUNT_VARIABLES);
    double length = qpf_norm_max(n, qpf_iterate_direction(it)->d) /
                    (1 + qpf_norm_max(n, qpf_iterate_vector(it, QPF_VECTOR_X)));
    double keep = CLAMP(length, LEAST_KEPT, MOST_KEPT), t = 1;
    for (int i = 0; i < self->m; i++)
        if (mu[i] + t * (lambda[i] - mu[i]) < keep * mu[i] && (!member || member[i]))
            t = (1 - keep) * mu[i] / (mu[i] - lambda[i]);

    /* They go at least as far as x did; the few that this would take past 0 shrink instead. */
    self->t = t = fmax(t, fmin(1, qpf_iterate_scalar(it, QPF_SCALAR_STEP_LENGTH)));
    double gap = 0;
    for (int i = 0; i < self->m; i++) {
        next[i] = mu[i] + t * (lambda[i] - mu[i]);
        if (next[i] < 0.99 * keep * mu[i])
            next[i] = 0.1 * mu[i];
        gap -= next[i] * g[i];
    }
    double mean_share =
        fmax(self->least * gap / self->m, self->least * qpf_iterate_scalar(it, QPF_SCALAR_BARRIER));
    const double *weights = qpf_iterate_vector(it, QPF_VECTOR_BARRIER_WEIGHTS);
    for (int i = 0; i < self->m; i++) {
        double least = weights ? weights[i] * mean_share : mean_share;
        if (next[i] * -g[i] < least)
            next[i] = least / -g[i];
        estimate[i] = next[i] = CLAMP(next[i], 1e-100, self->cap);
    }
    if (member)
        centre_others(self, member, g, next, estimate);
}

static const QpfOptionSpec options[] = {
    {"least", QPF_OPTION_REAL, 1e-2, 0, 1,
     "no mu s falls below this share of the mean or of beta, or the next direction would not see "
     "its row",
     NULL},
    {0},
};

const QpfMultipliers qpf_multipliers_primal_dual = {
    .base = {.size = sizeof(QpfMultipliers),
             .kind = QPF_KIND_MULTIPLIERS,
             .name = "primal-dual",
             .help = "a fraction-to-boundary step from mu toward lambda",
             .options = options,
             .create = create},
    .start = start,
    .update = update,
};
