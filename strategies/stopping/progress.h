/* Giving up on a run that gets nowhere, which the stopping strategies share. */
#ifndef STRATEGIES_STOPPING_PROGRESS_H
#define STRATEGIES_STOPPING_PROGRESS_H

#include "../builtin.h"

typedef struct {
    double patience, share, tol;
    double idle;     /* steps since the last progress */
    double best_kkt; /* the KKT error then */
    double decrease; /* of the merit function since */
} QpfProgress;

#define QPF_PROGRESS_OPTIONS                                                                       \
    {"patience", QPF_OPTION_INTEGER,                                                               \
     30,         1,                                                                                \
     G_MAXINT,   "give up after this many steps that halve no KKT error and make no progress",     \
     NULL},                                                                                        \
    {                                                                                              \
        "progress", QPF_OPTION_REAL, 1e-10, 0, 1,                                                  \
            "the share by which the merit function must fall to make progress", NULL               \
    }

/* `size` bytes that begin with a QpfProgress. */
gpointer qpf_progress_new(QpfIterate *it, gsize size);

/* Entries for a vtable whose state begins with a QpfProgress. */
void qpf_progress_restart(gpointer state, QpfIterate *it);
void qpf_progress_archive(gpointer state, QpfArchive *archive);
const char *qpf_progress_gives_up(gpointer state, QpfIterate *it);

#endif
