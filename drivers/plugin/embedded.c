#include "drivers/plugin/embedded.h"

#include <string.h>

static const char *const files[][2] = {
#include "embedded.inc"
};

GString *qpf_embedded(const char *name)
{
    for (gsize i = 0; i < G_N_ELEMENTS(files); i++)
        if (strcmp(files[i][0], name) == 0)
            return g_string_new(files[i][1]);
    g_return_val_if_reached(g_string_new(NULL));
}
