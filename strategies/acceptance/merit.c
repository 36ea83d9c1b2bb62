/* Armijo's test (10) on the merit function f + penalty |h|. */
#include "penalty.h"

static gpointer create(QpfIterate *it, GError **error)
{
    (void)error;
    return qpf_penalty_new(it, sizeof(QpfPenalty));
}

static const QpfOptionSpec options[] = {QPF_PENALTY_OPTIONS, {0}};

const QpfAcceptance qpf_acceptance_merit = {
    .base = {.size = sizeof(QpfAcceptance),
             .kind = QPF_KIND_ACCEPTANCE,
             .name = "merit",
             .help = "(10) on f + penalty |h|",
             .options = options,
             .create = create,
             .archive = qpf_penalty_archive,
             .restart = qpf_penalty_restart},
    .penalty = qpf_penalty_choose,
    .merit = qpf_penalty_merit,
    .slope = qpf_penalty_slope,
    .accepts = qpf_penalty_accepts,
    .review = qpf_penalty_review,
    .takes_barrier = TRUE,
};
