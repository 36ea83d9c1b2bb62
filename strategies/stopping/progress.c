#include "progress.h"

#include <math.h>

/* A merit function nearer to 0 is taken to be of this size, unless the certificate asks for less.
 */
static const double LEAST_MERIT = 1e-4;

gpointer qpf_progress_new(QpfIterate *it, gsize size)
{
    QpfProgress *self = qpf_iterate_alloc(it, size);
    self->patience = qpf_iterate_option(it, "stopping.patience");
    self->tol = qpf_iterate_option(it, "tol");
    self->share = qpf_iterate_option(it, "stopping.progress");
    return self;
}

void qpf_progress_restart(gpointer state, QpfIterate *it)
{
    (void)it;
    QpfProgress *self = state;
    self->idle = self->decrease = 0;
    self->best_kkt = INFINITY;
}

void qpf_progress_archive(gpointer state, QpfArchive *archive)
{
    QpfProgress *self = state;
    qpf_archive_values(archive, &self->idle, 1);
    qpf_archive_values(archive, &self->best_kkt, 1);
    qpf_archive_values(archive, &self->decrease, 1);
}

const char *qpf_progress_gives_up(gpointer state, QpfIterate *it)
{
    QpfProgress *self = state;
    double kkt = qpf_iterate_scalar(it, QPF_SCALAR_KKT_ERROR);
    double size = fabs(qpf_iterate_scalar(it, QPF_SCALAR_MERIT)) +
                  fmin(LEAST_MERIT, qpf_iterate_scalar(it, QPF_SCALAR_GAP_TOLERANCE) / self->tol);
    self->decrease += qpf_iterate_scalar(it, QPF_SCALAR_DECREASE);
    self->idle++;
    if (kkt < 0.5 * self->best_kkt || self->decrease > self->share * size) {
        self->best_kkt = fmin(self->best_kkt, kkt);
        self->idle = self->decrease = 0;
    }
    return self->idle >= self->patience ? "neither the objective nor the KKT error improves" : NULL;
}
