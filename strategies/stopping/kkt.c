/* The core's certificate alone. */
#include "progress.h"

static gpointer create(QpfIterate *it, GError **error)
{
    (void)error;
    return qpf_progress_new(it, sizeof(QpfProgress));
}

static const QpfOptionSpec options[] = {QPF_PROGRESS_OPTIONS, {0}};

const QpfStopping qpf_stopping_kkt = {
    .base = {.size = sizeof(QpfStopping),
             .kind = QPF_KIND_STOPPING,
             .name = "kkt",
             .help = "the certificate alone",
             .options = options,
             .create = create,
             .archive = qpf_progress_archive,
             .restart = qpf_progress_restart},
    .gives_up = qpf_progress_gives_up,
};
