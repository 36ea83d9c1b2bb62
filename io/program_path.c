#include "io/program_path.h"

#include <string.h>

static const char *program_path;

void qpf_program_set_path(const char *path)
{
    program_path = path;
}

const char *qpf_program_path(void)
{
    return program_path;
}

char *qpf_program_native_path(void)
{
    if (!program_path)
        return NULL;
    gsize suffix = g_str_has_suffix(program_path, "/qpfree-python") ? strlen("-python") : 0;
    g_autofree char *path = g_strndup(program_path, strlen(program_path) - suffix);
    return g_find_program_in_path(path);
}
