/* Corrections that crash or hang on problems of three variables, and do nothing on the others. */
#include <qpfree/qpfree.h>
#include <signal.h>
#include <unistd.h>

static void crash(gpointer state G_GNUC_UNUSED, QpfIterate *it, double *correction G_GNUC_UNUSED)
{
    if (qpf_iterate_count(it, QPF_COUNT_VARIABLES) == 3)
        (void)raise(SIGABRT);
}

static void hang(gpointer state G_GNUC_UNUSED, QpfIterate *it, double *correction G_GNUC_UNUSED)
{
    while (qpf_iterate_count(it, QPF_COUNT_VARIABLES) == 3)
        pause();
}

static gboolean init(QpfRegistry *registry, GError **error)
{
    QpfCorrection strategy = {
        .base = {.size = sizeof strategy, .kind = QPF_KIND_CORRECTION, .name = "crash"},
        .compute = crash};
    if (!qpf_registry_add_strategy(registry, &strategy.base, error))
        return FALSE;
    strategy.base.name = "hang";
    strategy.compute = hang;
    return qpf_registry_add_strategy(registry, &strategy.base, error);
}

QPF_PLUGIN(init);
