#ifndef IO_TRACE_CSV_H
#define IO_TRACE_CSV_H

#include <qpfree/trace.h>
#include <stdio.h>

/* Writes "iteration" and these columns, or all scalar ones if the list is empty. A vector gives a
 * field for each entry, such as x[name], and NaN an empty field. */
gboolean qpf_trace_write_csv(QpfTrace *trace, const char *const *columns, FILE *out,
                             GError **error);

#endif
