/* Steps 1 and 3 of Algorithm 2.1, with a tolerance: stop when |Φ| <= tol. */
#include "progress.h"

static gpointer create(QpfIterate *it, GError **error)
{
    (void)error;
    return qpf_progress_new(it, sizeof(QpfProgress));
}

static gboolean converged(gpointer state, QpfIterate *it, const double *multipliers)
{
    return qpf_iterate_phi(it, multipliers) <= ((const QpfProgress *)state)->tol;
}

static const QpfOptionSpec options[] = {QPF_PROGRESS_OPTIONS, {0}};

const QpfStopping qpf_stopping_phi = {
    .base = {.size = sizeof(QpfStopping),
             .kind = QPF_KIND_STOPPING,
             .name = "phi",
             .help = "the paper's |Phi| <= tol, as well as the certificate",
             .options = options,
             .create = create,
             .archive = qpf_progress_archive,
             .restart = qpf_progress_restart},
    .converged = converged,
    .gives_up = qpf_progress_gives_up,
    .absolute = TRUE,
};
