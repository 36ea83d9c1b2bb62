/* A limit on the time that reading a model may take. */
#ifndef IO_EXPRESSIONS_DEADLINE_H
#define IO_EXPRESSIONS_DEADLINE_H

#include <glib.h>

typedef struct {
    double at; /* in GLib's monotonic microseconds; infinite for none */
    gsize work;
    gboolean passed;
} QpfDeadline;

/* Counts `work` steps of a few nanoseconds, and reads the clock after each million. */
static inline gboolean qpf_deadline_passed(QpfDeadline *self, gsize work)
{
    if (G_UNLIKELY((self->work += work) > 1000000)) {
        self->work = 0;
        self->passed = (double)g_get_monotonic_time() > self->at;
    }
    return self->passed;
}

#endif
