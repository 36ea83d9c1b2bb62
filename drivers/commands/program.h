/* The qpfree program, which runs on its own or inside Python. */
#ifndef DRIVERS_COMMANDS_PROGRAM_H
#define DRIVERS_COMMANDS_PROGRAM_H

#include <qpfree/base.h>

/* Runs the command in `words`, and returns the exit code; the caller prints any error. `path` is
 * borrowed for ever. */
int qpf_program_run(const char *path, char **words, GError **error);

#endif
