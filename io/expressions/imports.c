#include "io/expressions/imports.h"

#include "core/base/lock.h"

#include <dlfcn.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define NO_STDIO1
#define No_AE_redefs
#include <funcadd.h>

/* The release of the interface whose services are offered here. */
static const long INTERFACE_DATE = 20020501;

/* The libraries are not written for threads. */
static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;

struct QpfImport {
    char *name;
    rfunc evaluate;
    int type, arguments; /* −(k + 1) stands for at least k */
    void *data;
    AmplExports *exports;
};

struct QpfImports {
    AmplExports *exports;  /* never freed, since a library may keep it */
    GHashTable *functions; /* QpfImport, by name */
    GString *complaints;   /* of the loader */
};

static void import_free(gpointer data)
{
    g_free(((QpfImport *)data)->name);
    g_free(data);
}

static void add_function(const char *name, rfunc evaluate, int type, int arguments, void *data,
                         AmplExports *exports)
{
    const QpfImports *self = exports->Private;
    if (g_hash_table_contains(self->functions, name))
        return;
    QpfImport *function = g_new(QpfImport, 1);
    *function = (QpfImport){g_strdup(name), evaluate, type, arguments, data, exports};
    g_hash_table_insert(self->functions, function->name, function);
}

/* All models share a library's state, so it is never reset or unloaded. */
static void at_exit(AmplExports *exports G_GNUC_UNUSED, Exitfunc *run G_GNUC_UNUSED,
                    void *data G_GNUC_UNUSED)
{
}

static void add_table_handler(int (*reader)(AmplExports *, TableInfo *) G_GNUC_UNUSED,
                              int (*writer)(AmplExports *, TableInfo *) G_GNUC_UNUSED,
                              char *description G_GNUC_UNUSED, int flags G_GNUC_UNUSED,
                              void *data G_GNUC_UNUSED)
{
}

/* Memory that lasts until the function returns. */
static void *temporary_memory(TMInfo *blocks, size_t bytes)
{
    GSList **list = (GSList **)blocks;
    *list = g_slist_prepend(*list, g_malloc(MAX(bytes, 1)));
    return (*list)->data;
}

static void sort(void *base, size_t count, size_t size,
                 int (*compare)(const void *, const void *, void *), void *data)
{
    qsort_r(base, count, size, compare, data);
}

static AmplExports *the_exports(QpfImports *owner)
{
    static AmplExports exports;
    if (!exports.Addfunc)
        exports = (AmplExports){.StdErr = stderr,
                                .Addfunc = add_function,
                                .ASLdate = INTERFACE_DATE,
                                .FprintF = fprintf,
                                .PrintF = printf,
                                .SprintF = sprintf,
                                .VfprintF = vfprintf,
                                .VsprintF = vsprintf,
                                .Strtod = g_ascii_strtod,
                                .AtExit = at_exit,
                                .AtReset = at_exit,
                                .Tempmem = temporary_memory,
                                .Add_table_handler = add_table_handler,
                                .Qsortv = sort,
                                .StdIn = stdin,
                                .StdOut = stdout,
                                .Clearerr = clearerr,
                                .Fclose = fclose,
                                .Fdopen = fdopen,
                                .Feof = feof,
                                .Ferror = ferror,
                                .Fflush = fflush,
                                .Fgetc = fgetc,
                                .Fgets = fgets,
                                .Fileno = fileno,
                                .Fopen = fopen,
                                .Fputc = fputc,
                                .Fputs = fputs,
                                .Fread = fread,
                                .Freopen = freopen,
                                .Fscanf = fscanf,
                                .Fseek = fseek,
                                .Ftell = ftell,
                                .Fwrite = fwrite,
                                .Pclose = pclose,
                                .Perror = perror,
                                .Popen = popen,
                                .Puts = puts,
                                .Rewind = rewind,
                                .Scanf = scanf,
                                .Setbuf = setbuf,
                                .Setvbuf = setvbuf,
                                .Sscanf = sscanf,
                                .Tmpfile = tmpfile,
                                .Ungetc = ungetc,
                                .Getenv = getenv,
                                .SnprintF = snprintf,
                                .VsnprintF = vsnprintf};
    exports.Private = owner;
    return &exports;
}

static void load_library(QpfImports *self, const char *name)
{
    g_autofree char *path =
        g_file_test(name, G_FILE_TEST_IS_DIR)   ? g_build_filename(name, "amplfunc.dll", NULL)
        : g_file_test(name, G_FILE_TEST_EXISTS) ? g_canonicalize_filename(name, NULL)
                                                : g_strdup(name);
    void *library = dlopen(path, RTLD_NOW), (*add)(AmplExports *) = NULL;
    if (library && !(*(void **)&add = dlsym(library, "funcadd_ASL")))
        *(void **)&add = dlsym(library, "funcadd");
    if (add)
        add(self->exports);
    else
        g_string_append_printf(self->complaints, "; %s", dlerror());
}

/* The variable has a path on each line. */
static QpfImports *load(void)
{
    QpfImports *self = g_new(QpfImports, 1);
    *self = (QpfImports){the_exports(self),
                         g_hash_table_new_full(g_str_hash, g_str_equal, NULL, import_free),
                         g_string_new(NULL)};
    const char *paths =
        g_getenv("ampl_funclibs") ? g_getenv("ampl_funclibs") : g_getenv("AMPLFUNC");
    if (!paths)
        paths = g_file_test("amplfunc.dll", G_FILE_TEST_EXISTS) ? "amplfunc.dll" : "";
    g_auto(GStrv) lines = g_strsplit(paths, "\n", -1);
    for (char **line = lines; *line; line++) {
        gboolean is_quoted = *g_strstrip(*line) == '"' || **line == '\'';
        g_autofree char *name = is_quoted ? g_shell_unquote(*line, NULL) : NULL;
        if (**line)
            load_library(self, name ? name : *line);
    }
    return self;
}

const QpfImport *qpf_imports_find(QpfImports **imports, const char *name, GError **error)
{
    QPF_LOCK(&lock);
    if (!*imports)
        *imports = load();
    const QpfImport *function = g_hash_table_lookup((*imports)->functions, name);
    if (function)
        return function;
    g_autofree char *text = g_strdup_printf("%s; AMPLFUNC must name its library%s", name,
                                            (*imports)->complaints->str),
                    *valid = g_utf8_make_valid(text, -1);
    g_set_error(error, QPF_ERROR, QPF_ERROR_FILE, "an imported function is missing: %s", valid);
    return NULL;
}

void qpf_imports_free(QpfImports *imports)
{
    if (!imports)
        return;
    g_hash_table_unref(imports->functions);
    g_string_free(imports->complaints, TRUE);
    g_free(imports);
}

char *qpf_call_check(const QpfCall *call)
{
    const QpfImport *function = call->function;
    int wanted = function->arguments < 0 ? -(function->arguments + 1) : function->arguments;
    if (call->count < wanted || (function->arguments >= 0 && call->count > wanted))
        return g_strdup_printf("the function %s takes %s%d arguments, not %d", function->name,
                               function->arguments < 0 ? "at least " : "", wanted, call->count);
    if ((call->texts > 0 && !(function->type & FUNCADD_STRING_ARGS)) ||
        (function->type & FUNCADD_STRING_VALUED))
        return g_strdup_printf("the function %s must take numbers here, and give one",
                               function->name);
    return NULL;
}

void qpf_call_evaluate(const QpfCall *call, const double *values, int order, double *out)
{
    gsize k = call->reals, starts[] = {0, 1, 1 + k, 1 + k + k * (k + 1) / 2};
    g_autofree double *reals = g_new(double, k + 1);
    gboolean is_defined = TRUE;
    for (gsize i = 0; i < k; i++)
        is_defined &= isfinite(reals[i] = values[call->slots[i]]) != 0;
    memset(out + 1, 0, (starts[order + 1] - 1) * sizeof *out);
    GSList *blocks = NULL;
    arglist list = {.n = call->count,
                    .nr = call->reals,
                    .at = call->places,
                    .ra = reals,
                    .sa = (const char **)call->strings,
                    .derivs = order > 0 ? out + starts[1] : NULL,
                    .hes = order > 1 ? out + starts[2] : NULL,
                    .dig = call->is_constant,
                    .funcinfo = call->function->data,
                    .AE = call->function->exports,
                    .TMI = (TMInfo *)&blocks,
                    .nin = call->count,
                    .nsin = call->texts};
    QPF_LOCK(&lock);
    *out = is_defined ? call->function->evaluate(&list) : NAN;
    for (gsize i = starts[order]; i < starts[order + 1] && (list.Errmsg || !is_defined); i++)
        out[i] = NAN;
    g_slist_free_full(blocks, g_free);
}
