#ifndef LINALG_MEMORY_H
#define LINALG_MEMORY_H

#include <glib.h>

/* g_malloc0, on huge pages if the block is large and the kernel has them. Page faults and misses
 * in the TLB otherwise take a quarter of a large solve. */
gpointer qpf_alloc_large(gsize bytes);

#define QPF_NEW_LARGE(type, count) ((type *)qpf_alloc_large(sizeof(type) * (gsize)(count)))

#endif
