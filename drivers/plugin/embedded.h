#ifndef DRIVERS_PLUGIN_EMBEDDED_H
#define DRIVERS_PLUGIN_EMBEDDED_H

#include <glib.h>

/* A copy of a file that was built into the program, by its base name. The caller frees it. */
GString *qpf_embedded(const char *name);

#endif
