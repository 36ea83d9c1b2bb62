/* Reads and checks the segments of a .nl file. */
#ifndef IO_AMPL_READER_H
#define IO_AMPL_READER_H

#include "io/ampl/suffix.h"
#include "io/expressions/graph.h"

/* The first objective if there is any, with a note if there are more. */
#define QPF_NL_FIRST_OBJECTIVE (-1)

typedef struct {
    QpfNlHeader header;
    QpfGraph graph;
    QpfImports *imports; /* NULL if it has no imported function */
    gboolean maximise;
    double *lower, *upper; /* of the m constraints and then the n variables */
    double *start;         /* the same: multipliers in AMPL's sign, and x */
    gboolean has_multipliers;
    QpfSuffixes suffixes;
    char *note; /* for the user; or NULL */
} QpfNlContents;

/* `bytes` must end with a NUL beyond `length`. `objective` is AMPL's objno: from 1, or 0 for none.
 * `out` must be zeroed but for its graph's deadline, and the caller clears it even after a failure.
 * If the deadline passes, it returns FALSE without an error. */
gboolean qpf_nl_parse(const char *bytes, gsize length, int objective, QpfNlContents *out,
                      GError **error);

void qpf_nl_contents_clear(QpfNlContents *contents);

#endif
