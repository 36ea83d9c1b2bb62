#include "linalg/memory.h"

#include <math.h>
#include <qpfree/base.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <unistd.h>

/* Smaller requests are not worth reading three files for. */
static const double ALWAYS_FITS = 64e6;

/* The number that follows `key` in a file, or `fallback`. */
static double number_in_file(const char *path, const char *key, double fallback)
{
    g_autofree char *text = NULL;
    if (!g_file_get_contents(path, &text, NULL, NULL))
        return fallback;
    const char *found = strstr(text, key);
    if (!found)
        return fallback;
    char *end = NULL;
    double value = g_ascii_strtod(found + strlen(key), &end);
    return end == found + strlen(key) ? fallback : value;
}

static double available_bytes(void)
{
    double physical = (double)sysconf(_SC_PHYS_PAGES) * (double)sysconf(_SC_PAGESIZE);
    double bytes = 1024 * number_in_file("/proc/meminfo", "MemAvailable:", physical / 1024);
    double resident = 1024 * number_in_file("/proc/self/status", "VmRSS:", 0);
    double group =
        fmin(number_in_file("/sys/fs/cgroup/memory.max", "", INFINITY),
             number_in_file("/sys/fs/cgroup/memory/memory.limit_in_bytes", "", INFINITY));
    bytes = fmin(bytes, group - resident);

    struct rlimit limit;
    if (getrlimit(RLIMIT_AS, &limit) == 0 && limit.rlim_cur != RLIM_INFINITY) {
        double mapped = 1024 * number_in_file("/proc/self/status", "VmSize:", 0);
        bytes = fmin(bytes, (double)limit.rlim_cur - mapped);
    }
    return fmax(bytes, 0);
}

gboolean qpf_memory_check(double bytes, const char *what, const char *advice, GError **error)
{
    if (bytes < ALWAYS_FITS)
        return TRUE;
    double available = available_bytes();
    if (bytes <= 0.8 * available)
        return TRUE;
    gboolean large = bytes >= 1e10;
    double unit = large ? 1e9 : 1e6;
    const char *symbol = large ? "GB" : "MB";
    g_set_error(error, QPF_ERROR, QPF_ERROR_MEMORY,
                "%s needs %.0f %s of memory, and %.0f %s is available; %s", what, bytes / unit,
                symbol, available / unit, symbol, advice);
    return FALSE;
}

gpointer qpf_alloc_large(gsize bytes)
{
    const gsize huge_page = 1 << 21;
    char *block = g_malloc0(bytes);
    gsize skipped = huge_page - (gsize)block % huge_page;
    if (bytes >= skipped + huge_page)
        madvise(block + skipped, (bytes - skipped) / huge_page * huge_page, MADV_HUGEPAGE);
    return block;
}
