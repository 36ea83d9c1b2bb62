#ifndef IO_TRACE_RECOVER_H
#define IO_TRACE_RECOVER_H

#include <qpfree/base.h>

/* Makes the trace of a killed run an ordinary HDF5 file: unmarked, and cut to its whole rows. It
 * works on a copy, which then replaces the file. `changed` is FALSE if there was nothing to do. */
gboolean qpf_trace_recover(const char *path, gboolean *changed, GError **error);

#endif
