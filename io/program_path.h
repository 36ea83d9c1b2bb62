/* Where the running qpfree program is, for the scripts and processes that start it again. */
#ifndef IO_PROGRAM_PATH_H
#define IO_PROGRAM_PATH_H

#include <glib.h>

/* `path` is borrowed for ever. */
void qpf_program_set_path(const char *path);

/* The absolute path of an executable that takes the same commands. */
const char *qpf_program_path(void);

/* The same without Python, which starts much sooner; NULL if there is none. The caller frees it. */
char *qpf_program_native_path(void);

#endif
