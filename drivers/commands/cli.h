/* What the subcommands of the qpfree program share. */
#ifndef DRIVERS_COMMANDS_CLI_H
#define DRIVERS_COMMANDS_CLI_H

#include <qpfree/qpfree.h>

enum {
    QPF_EXIT_SUCCESS,
    QPF_EXIT_NO_SOLUTION,
    QPF_EXIT_BAD_INPUT
};

/* Removes the flags from `words`, and returns the rest without the command's name; the caller
 * frees them. NULL, with an error, unless there are from `least` to `most`. --help prints and
 * exits. */
char **qpf_cli_parse(char **words, const char *usage, const char *summary,
                     const GOptionEntry *flags, guint least, guint most, GError **error);

/* Options from QPFREE_PLUGIN_PATH and key=value words. */
QpfOptions *qpf_cli_options(char *const *words, GError **error);

/* Infinite if it is not given, or `options` is NULL. */
double qpf_cli_max_time(const QpfOptions *options);

/* A .nl file, or a registered problem. */
QpfProblem *qpf_cli_problem(const QpfOptions *options, const char *name, GError **error);

/* The problem that these QpfShownRun share, if it has two variables, can be loaded and is
 * unchanged; or else NULL. The plugins that a trace names are never loaded for it. */
QpfProblem *qpf_cli_plane_problem(const QpfOptions *options, const GArray *runs);

typedef enum {
    QPF_TABLE_NONE,
    QPF_TABLE_FOR_PEOPLE,
    QPF_TABLE_FOR_TOOLS
} QpfTableStyle;

/* Solves, printing the table of iterations if asked. Ctrl-C ends the run with its best point; a
 * second one ends the program. */
QpfResult *qpf_cli_run(QpfSolver *solver, QpfTableStyle style);

/* Appends a JSON object, or null. */
void qpf_cli_append_certificate(GString *out, const QpfCertificate *certificate);

/* Prints text from a file or a user, with control characters made harmless. */
void qpf_cli_print(const char *format, ...) G_GNUC_PRINTF(1, 2);

#endif
