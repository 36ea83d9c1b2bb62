#include "experiments/run/slurm.h"

#include "io/escape.h"
#include "io/file.h"
#include "io/program_path.h"

#include <glib/gstdio.h>

static const char SUBMIT[] =
    "# Submits the shards and then the merge. Arguments go to sbatch, as in --partition=short.\n"
    "# The merge runs however the shards end, and names any that did not finish.\n"
    "set -e\ncd \"$(dirname \"$0\")\"\n"
    "limit=$(scontrol show config 2>/dev/null | sed -n 's/^MaxArraySize *= *//p')\n"
    "if [ \"${limit:-0}\" -gt 0 ] && [ \"$shards\" -ge \"$limit\" ]; then\n"
    "    echo \"warning: this cluster's MaxArraySize is $limit, too low for $shards shards\" >&2\n"
    "fi\n"
    "job=$(sbatch --parsable \"$@\" array.sh)\n"
    "\n# The merge is one job, whatever is said of the array.\n"
    "unset SBATCH_ARRAY_INX\nskip=\n"
    "for word; do\n"
    "    shift\n"
    "    case $skip$word in\n"
    "    -a | --ar | --arr | --arra | --array) skip=value ;;\n"
    "    -a* | --ar*=*) ;;\n"
    "    *) [ -n \"$skip\" ] || set -- \"$@\" \"$word\"; skip= ;;\n"
    "    esac\n"
    "done\n"
    "sbatch \"$@\" --dependency=\"afterany:${job%%;*}\" merge.sh\n";

static gboolean write_script(const char *folder, const char *name, const char *text, GError **error)
{
    g_autofree char *path = g_build_filename(folder, name, NULL);
    return qpf_file_write(path, text, strlen(text), error) &&
           (g_chmod(path, 0755) == 0 || qpf_file_error(error, "write", path));
}

gboolean qpf_slurm_write(const char *file, const char *folder, int shards, GError **error)
{
    g_autofree char *scripts = g_build_filename(folder, "slurm", NULL);
    g_autofree char *study = g_canonicalize_filename(file, NULL),
                    *out = g_canonicalize_filename(folder, NULL);
    if (!qpf_file_make_folder(scripts, error))
        return FALSE;
    g_autoptr(GString) command = g_string_new("exec");
    const char *const words[] = {qpf_program_path(), "experiment", study, "--out", out};
    for (gsize i = 0; i < G_N_ELEMENTS(words); i++)
        qpf_append_shell_word(g_string_append_c(command, ' '), words[i]);

    g_autofree char *array = g_strdup_printf(
        "#!/bin/sh\n#SBATCH --job-name=qpfree\n#SBATCH --array=1-%d\n#SBATCH "
        "--output=shard-%%a.log\n"
        "%s --shard \"$SLURM_ARRAY_TASK_ID/%d\" --jobs \"${SLURM_CPUS_PER_TASK:-1}\"\n",
        shards, command->str, shards);
    g_autofree char *merge = g_strdup_printf(
        "#!/bin/sh\n#SBATCH --job-name=qpfree-merge\n#SBATCH --output=merge.log\n%s --merge\n",
        command->str);
    g_autofree char *submit = g_strdup_printf("#!/bin/sh\nshards=%d\n%s", shards, SUBMIT);
    return write_script(scripts, "array.sh", array, error) &&
           write_script(scripts, "merge.sh", merge, error) &&
           write_script(scripts, "submit.sh", submit, error);
}
