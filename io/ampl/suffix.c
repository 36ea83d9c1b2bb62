#include "io/ampl/suffix.h"

#include <math.h>
#include <string.h>

/* The bits of a suffix's kind. */
enum {
    OF_VARIABLES,
    OF_CONSTRAINTS,
    OF_OBJECTIVES,
    OWNER = 3,
    REAL_VALUED = 4
};

void qpf_suffix_scan(QpfScanner *s, const QpfNlHeader *header, QpfSuffixes *suffixes)
{
    int kind = qpf_scan_integer(s, "the suffix kind", 0, 127),
        count = qpf_scan_integer(s, "the number of entries", 0, G_MAXINT);
    g_autofree char *name = qpf_scan_text(s, FALSE);
    if (strcmp(name, "sosno") == 0)
        qpf_scan_fail(s, "SOS constraints (suffix sosno) cannot be solved");
    qpf_scan_end_line(s);
    int owner = kind & OWNER;
    gboolean scales = strcmp(name, "scaling_factor") == 0 && owner <= OF_OBJECTIVES,
             multipliers = (strcmp(name, "ipopt_zL_in") == 0 || strcmp(name, "ipopt_zU_in") == 0) &&
                           owner == OF_VARIABLES,
             keeps = strcmp(name, "keep_feasible") == 0 && owner == OF_CONSTRAINTS;
    const int first[] = {header->m, 0, header->m + header->n - header->objective},
              owners[] = {header->n, header->m, header->objectives};
    if (scales && !suffixes->scales)
        suffixes->scales = g_new0(double, (gsize)header->m + header->n + 1);
    if (multipliers && !suffixes->bound_multipliers)
        suffixes->bound_multipliers = g_new0(double, header->n);
    if (keeps && !suffixes->keep)
        suffixes->keep = g_new0(signed char, (gsize)header->m + 1);
    for (int k = 0; k < count && !s->error; k++) {
        int index = qpf_scan_integer(s, "the index", 0,
                                     scales || multipliers || keeps ? owners[owner] - 1 : G_MAXINT);
        double value = kind & REAL_VALUED || !s->binary
                           ? qpf_scan_real(s)
                           : qpf_scan_integer(s, "the value", G_MININT, G_MAXINT);
        if (scales && !s->error && (owner != OF_OBJECTIVES || index == header->objective))
            suffixes->scales[first[owner] + index] = value;
        if (multipliers && !s->error)
            suffixes->bound_multipliers[index] -= value;
        if (keeps && !s->error)
            suffixes->keep[index] = value > 0 ? 1 : -1;
        qpf_scan_end_line(s);
    }
}

void qpf_suffixes_clear(QpfSuffixes *suffixes)
{
    g_free(suffixes->scales);
    g_free(suffixes->keep);
    g_free(suffixes->bound_multipliers);
}
