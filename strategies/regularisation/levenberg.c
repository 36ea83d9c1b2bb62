/* Levenberg's rule: H is always shifted, by σ min(1, |∇L|). σ falls after a long step and rises
 * after a short one, as a trust region would adjust, and the residual makes the shift vanish at a
 * solution. */
#include "diagonal.h"

#include <math.h>

static const double LONG_STEP = 0.5, SHORT_STEP = 0.1;

/* Keeps σ and the residual from 0, from which no factor could raise the shift. */
static const double LEAST = 1e-10;

typedef struct {
    QpfDiagonal diagonal;
    double initial, factor;
    double sigma;
} Levenberg;

static gpointer create(QpfIterate *it, GError **error)
{
    (void)error;
    Levenberg *self = qpf_diagonal_new(it, sizeof *self);
    self->initial = qpf_iterate_option(it, "regularisation.sigma");
    self->factor = qpf_iterate_option(it, "regularisation.factor");
    qpf_iterate_log(it, "sigma", "the shift of H over the dual residual", QPF_AXIS_NONE,
                    &self->sigma);
    return self;
}

static void restart(gpointer state, QpfIterate *it)
{
    (void)it;
    Levenberg *self = state;
    self->sigma = self->initial * self->factor; /* the first iteration follows a "long" step */
}

static void archive(gpointer state, QpfArchive *out)
{
    qpf_archive_values(out, &((Levenberg *)state)->sigma, 1);
}

static double shift(gpointer state, QpfIterate *it, int attempt)
{
    Levenberg *self = state;
    double t = qpf_iterate_scalar(it, QPF_SCALAR_STEP_LENGTH);
    if (attempt > 0 || t < SHORT_STEP)
        self->sigma *= self->factor;
    else if (t >= LONG_STEP)
        self->sigma = fmax(LEAST, self->sigma / self->factor);
    double residual = qpf_iterate_scalar(it, QPF_SCALAR_DUAL_RESIDUAL);
    return self->diagonal.c_bar + self->sigma * CLAMP(residual, LEAST, 1);
}

static const QpfOptionSpec options[] = {
    {"sigma", QPF_OPTION_REAL_OPEN, 0.1, 0, INFINITY,
     "the first ratio of the shift to the residual", NULL},
    {"factor", QPF_OPTION_REAL, 4, 1.5, 1e6, "by which that ratio rises or falls", NULL},
    QPF_DIAGONAL_OPTIONS,
    {0},
};

const QpfRegularisation qpf_regularisation_levenberg = {
    .base = {.size = sizeof(QpfRegularisation),
             .kind = QPF_KIND_REGULARISATION,
             .name = "levenberg",
             .help = "a shift at every iteration, in proportion to the residual",
             .options = options,
             .create = create,
             .archive = archive,
             .restart = restart},
    .diagonal = qpf_diagonal_write,
    .shift = shift,
};
