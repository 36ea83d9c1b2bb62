#include "io/trace/recover.h"

#include "io/file.h"
#include "io/trace/reader.h"
#include "io/trace/store.h"

#include <glib/gstdio.h>
#include <string.h>

static gboolean copy_file(const char *from, const char *to)
{
    FILE *in = fopen(from, "rbe"), *out = in ? fopen(to, "wbe") : NULL;
    gboolean ok = out != NULL;
    char buffer[1 << 16];
    for (gsize count; ok && (count = fread(buffer, 1, sizeof buffer, in)) > 0;)
        ok = fwrite(buffer, 1, count, out) == count;
    ok = ok && !ferror(in);
    if (in)
        (void)fclose(in);
    return out && fclose(out) == 0 && ok;
}

static herr_t cut_dataset(hid_t group, const char *name, const H5L_info_t *info, void *rows)
{
    (void)info;
    g_auto(QpfH5) dataset = H5Dopen2(group, name, H5P_DEFAULT);
    return qpf_h5_resize(dataset, *(const hsize_t *)rows) ? 0 : -1;
}

static gboolean cut_table(hid_t file, QpfTable table)
{
    g_auto(QpfH5) group = H5Gopen2(file, qpf_table_name(table), H5P_DEFAULT);
    g_auto(QpfH5) index = H5Dopen2(group, "iteration", H5P_DEFAULT);
    hsize_t shape[3];
    return group < 0 || (qpf_h5_shape(index, shape) && H5Literate(group, H5_INDEX_NAME, H5_ITER_INC,
                                                                  NULL, cut_dataset, shape) >= 0);
}

/* These properties are how HDF5's own h5clear opens a file that a writer left marked, and whose
 * recorded end may be out of date. */
static gboolean mend(const char *path, gboolean was_killed)
{
    QPF_H5_SCOPE;
    hbool_t yes = TRUE;
    g_auto(QpfH5) access = qpf_h5_access();
    H5Pset(access, "clear_status_flags", &yes);
    H5Pset(access, "skip_eof_check", &yes);
    hid_t file = H5Fopen(path, H5F_ACC_RDWR, access);
    /* The last chunk may be written only in part, and so reach past the end of the file. */
    gboolean ok = H5Fincrement_filesize(file, 1 << 16) >= 0;
    for (int table = 0; table < QPF_TABLES; table++)
        ok = ok && cut_table(file, table);
    ok = ok && (!was_killed || qpf_trace_write_status(file, "killed", QPF_TRACE_KILLED));
    return H5Fclose(file) >= 0 && ok;
}

gboolean qpf_trace_recover(const char *path, gboolean *changed, GError **error)
{
    if (qpf_store_is_live(path)) {
        g_set_error(error, QPF_ERROR, QPF_ERROR_FILE,
                    "'%s' is still being written; follow it with 'qpfree inspect --follow'", path);
        return FALSE;
    }
    g_autoptr(QpfTrace) trace = qpf_trace_open(path, error);
    *changed = trace && qpf_trace_is_marked(trace);
    if (!*changed)
        return trace != NULL;
    g_autofree char *status = qpf_trace_text(trace, "status"),
                    *copy = g_strconcat(path, ".recovering", NULL);
    if (!copy_file(path, copy))
        qpf_file_error(error, "make the copy", copy);
    else if (!mend(copy, strcmp(status, "killed") == 0))
        g_set_error(error, QPF_ERROR, QPF_ERROR_FILE, "HDF5 could not mend '%s'; it is unchanged",
                    path);
    else if (g_rename(copy, path) == 0 || qpf_file_error(error, "replace", path))
        return TRUE;
    g_unlink(copy);
    return FALSE;
}
