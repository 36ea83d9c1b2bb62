/* What every other header needs: the export marker and the error domain. */
#ifndef QPFREE_BASE_H
#define QPFREE_BASE_H

#include <glib.h>

G_BEGIN_DECLS

#define QPF_API __attribute__((visibility("default")))

#define QPF_ERROR (qpf_error_quark())

typedef enum {
    QPF_ERROR_OPTION,     /* an unknown option, or a value outside its range */
    QPF_ERROR_PROBLEM,    /* a problem that is unknown, malformed or of an unsupported class */
    QPF_ERROR_EVALUATION, /* a function is undefined at the start, or a derivative is wrong */
    QPF_ERROR_STRATEGY,   /* a strategy is malformed or cannot run on this problem */
    QPF_ERROR_MEMORY,     /* the run would not fit in memory */
    QPF_ERROR_FILE,       /* a file cannot be read or written, or is damaged */
    QPF_ERROR_PLUGIN,     /* a plugin cannot be loaded */
    QPF_ERROR_TIME,       /* max_time passed while a model was being read */
} QpfError;

/* The domain of every GError that the library sets. */
QPF_API GQuark qpf_error_quark(void);

/* Whether `bytes` more fit in this process's memory. If not, sets an error that says how much
 * `what` needs, followed by `advice`. Call it before any allocation that grows faster than n. */
QPF_API gboolean qpf_memory_check(double bytes, const char *what, const char *advice,
                                  GError **error);

G_END_DECLS

#endif
