/* The paper's correction (8), with either reading of (9). */
#include "../builtin.h"

#include <math.h>
#include <qpfree/factor.h>
#include <string.h>

typedef struct {
    QpfLeastNorm *least_norm;
    gboolean as_printed;
    double nu, kappa;
    int n, m, rows, sources;
    double *x, *target;
    double psi;
} LeastSquares;

static gpointer create(QpfIterate *it, GError **error)
{
    LeastSquares *self = qpf_iterate_alloc(it, sizeof *self);
    const QpfMatrix *jacobian = qpf_iterate_jacobian(it, NULL, NULL);
    self->nu = qpf_iterate_option(it, "nu");
    self->kappa = qpf_iterate_option(it, "correction.kappa");
    self->n = qpf_iterate_count(it, QPF_COUNT_VARIABLES);
    self->m = qpf_iterate_count(it, QPF_COUNT_INEQUALITIES);
    self->rows = qpf_iterate_count(it, QPF_COUNT_ROWS);
    self->sources = qpf_matrix_rows(jacobian) + self->n;
    self->x = qpf_iterate_alloc_vector(it, self->n);
    self->target = qpf_iterate_alloc_vector(it, self->sources);
    self->least_norm = qpf_least_norm_new(qpf_iterate_hessian(it), jacobian, error);
    qpf_iterate_log(it, "psi", "psi^k of (9), how far inside the correction aims", QPF_AXIS_NONE,
                    &self->psi);
    return self;
}

static gpointer create_printed(QpfIterate *it, GError **error)
{
    LeastSquares *self = create(it, error);
    self->as_printed = TRUE;
    return self;
}

static void destroy(gpointer state)
{
    qpf_least_norm_free(((LeastSquares *)state)->least_norm);
}

/* (9); NaN if I_k is empty. */
static double margin(const LeastSquares *self, const QpfIterate *it, double norm)
{
    const double *g = qpf_iterate_vector(it, QPF_VECTOR_G),
                 *lambda = qpf_iterate_direction(it)->lambda;
    const double *xi = qpf_iterate_vector(it, QPF_VECTOR_XI),
                 *eta = qpf_iterate_vector(it, QPF_VECTOR_ETA);
    double worst = NAN;
    for (int i = 0; i < self->m; i++)
        if (g[i] >= -lambda[i])
            worst = fmax(worst,
                         fabs(xi[i] * (self->as_printed ? -1 : g[i]) / (eta[i] * lambda[i]) - 1));
    return isnan(worst) ? NAN : fmax(pow(norm, self->nu), pow(worst, self->kappa) * norm * norm);
}

/* The rows of (8), and the equalities. FALSE if both sides of a range are in I_k. */
static gboolean set_targets(const LeastSquares *self, const QpfIterate *it)
{
    const double *g = qpf_iterate_vector(it, QPF_VECTOR_G),
                 *lambda = qpf_iterate_direction(it)->lambda;
    const double *ahead = qpf_iterate_vector(it, QPF_VECTOR_TRIAL_G), *coefficient;
    const int *source;
    qpf_iterate_jacobian(it, &source, &coefficient);
    for (int s = 0; s < self->sources; s++)
        self->target[s] = NAN;
    for (int i = 0; i < self->rows; i++) {
        if (i < self->m && g[i] < -lambda[i])
            continue;
        if (!isnan(self->target[source[i]]))
            return FALSE;
        self->target[source[i]] = -(ahead[i] + (i < self->m ? self->psi : 0)) / coefficient[i];
    }
    return TRUE;
}

static void compute(gpointer state, QpfIterate *it, double *correction)
{
    LeastSquares *self = state;
    const double *d = qpf_iterate_direction(it)->d;
    double norm = qpf_norm(self->n, d);
    self->psi = margin(self, it, norm);
    if (isnan(self->psi) && self->rows == self->m)
        return;
    memcpy(self->x, qpf_iterate_vector(it, QPF_VECTOR_X), self->n * sizeof *self->x);
    qpf_axpy(self->n, 1, d, self->x);
    if (qpf_iterate_try_point(it, self->x) == QPF_TRIAL_UNDEFINED || !set_targets(self, it))
        return;
    if (!qpf_least_norm_solve(self->least_norm, self->target, correction) ||
        !(qpf_norm(self->n, correction) < norm))
        memset(correction, 0, self->n * sizeof *correction);
}

static const QpfOptionSpec options[] = {
    {"kappa", QPF_OPTION_REAL_OPEN, 0.5, 0, 1, "the exponent in (9)", NULL},
    {0},
};

const QpfCorrection qpf_correction_least_squares = {
    .base = {.size = sizeof(QpfCorrection),
             .kind = QPF_KIND_CORRECTION,
             .name = "least-squares",
             .help = "the paper's (8), with (9) repaired",
             .options = options,
             .create = create,
             .destroy = destroy},
    .compute = compute,
};

const QpfCorrection qpf_correction_printed = {
    .base = {.size = sizeof(QpfCorrection),
             .kind = QPF_KIND_CORRECTION,
             .name = "printed",
             .help = "the paper's (8), with (9) as printed",
             .options = options,
             .create = create_printed,
             .destroy = destroy},
    .compute = compute,
};
