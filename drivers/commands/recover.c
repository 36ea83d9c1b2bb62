/* qpfree recover */
#include "drivers/commands/commands.h"

#include "io/trace/recover.h"

int qpf_command_recover(char **words, GError **error)
{
    g_autofree char *out = NULL;
    const GOptionEntry flags[] = {{"out", 'o', 0, G_OPTION_ARG_FILENAME, &out,
                                   "Write a new file, and leave the trace as it is", "COPY.h5"},
                                  {0}};
    g_auto(GStrv) rest = qpf_cli_parse(words, "TRACE.h5 [--out COPY.h5]",
                                       "Make the trace of a killed run open in any HDF5 viewer.",
                                       flags, 1, 1, error);
    gboolean changed;
    if (!rest || !qpf_trace_recover(rest[0], out, &changed, error))
        return QPF_EXIT_BAD_INPUT;
    qpf_cli_print(out       ? "Wrote %s\n"
                  : changed ? "%s is recovered\n"
                            : "%s was closed properly, and is unchanged\n",
                  out ? out : rest[0]);
    return QPF_EXIT_SUCCESS;
}
