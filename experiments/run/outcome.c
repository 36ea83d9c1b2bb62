#include "experiments/run/outcome.h"

#include <signal.h>

void qpf_outcome_fail(QpfOutcome *outcome, const char *status, const char *message)
{
    g_strlcpy(outcome->status, status, sizeof outcome->status);
    g_strlcpy(outcome->message, message, sizeof outcome->message);
    for (int i = 0; i < QPF_MEASURES; i++)
        outcome->measures[i] = NAN;
}

void qpf_outcome_of_signal(QpfOutcome *outcome, int number)
{
    gboolean from_outside = number == SIGKILL || number == SIGTERM || number == SIGINT ||
                            number == SIGHUP || number == SIGXCPU || number == SIGUSR1 ||
                            number == SIGUSR2;
    g_autofree char *message = g_strconcat(
        g_strsignal(number),
        from_outside ? ", from outside, as for memory; it is tried again next time" : "", NULL);
    qpf_outcome_fail(outcome, from_outside ? "killed" : "crash", message);
}

gboolean qpf_status_is_transient(const char *status)
{
    return g_str_equal(status, "killed") || g_str_equal(status, "out_of_memory");
}
