#ifndef IO_TRACE_READER_H
#define IO_TRACE_READER_H

#include <qpfree/trace.h>

/* Whether the file is still marked as open for writing, which makes viewers refuse it. */
gboolean qpf_trace_is_marked(const QpfTrace *trace);

/* All K rows of a dataset under /iterates. The caller frees them; NULL if it is not there. */
double *qpf_trace_read_all(QpfTrace *trace, const char *name);

/* One row of a dataset, likewise. */
double *qpf_trace_read_row(QpfTrace *trace, const char *name, int row);

/* The value of a key in a list of key=value words; NULL if it is not there. */
const char *qpf_words_value(char *const *words, const char *key);

#endif
