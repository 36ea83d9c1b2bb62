#ifndef IO_REPORT_RUNS_H
#define IO_REPORT_RUNS_H

#include <qpfree/base.h>

/* Writes a page that overlays the runs of these traces. `exports` is as for a QpfPage. */
gboolean qpf_report_runs(const char *const *paths, const char *out, const char *exports,
                         GError **error);

#endif
