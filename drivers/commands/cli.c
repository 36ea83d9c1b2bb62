#include "drivers/commands/cli.h"

#include "core/certificate/statement.h"
#include "core/model/catalogue.h"
#include "core/options/options.h"
#include "core/options/plugin.h"
#include "drivers/commands/table.h"
#include "io/ampl/nl.h"
#include "io/escape.h"
#include "io/report/shown.h"
#include "io/trace/resume.h"

#include <signal.h>
#include <stdio.h>
#include <string.h>

char **qpf_cli_parse(char **words, const char *usage, const char *summary,
                     const GOptionEntry *flags, guint least, guint most, GError **error)
{
    g_autofree char *line = g_strconcat(words[0], " ", usage, NULL);
    g_autoptr(GOptionContext) context = g_option_context_new(line);
    g_option_context_set_summary(context, summary);
    if (flags)
        g_option_context_add_main_entries(context, flags, NULL);
    g_auto(GStrv) rest = g_strdupv(words);
    if (!g_option_context_parse_strv(context, &rest, error)) {
        g_prefix_error(error, "see 'qpfree %s --help': ", words[0]);
        return NULL;
    }
    guint count = g_strv_length(rest) - 1;
    if (count >= least && count <= most)
        return g_strdupv(rest + 1);
    g_set_error(error, QPF_ERROR, QPF_ERROR_OPTION, "usage: qpfree %s", line);
    return NULL;
}

QpfOptions *qpf_cli_options(char *const *words, GError **error)
{
    g_autoptr(QpfOptions) options = qpf_options_new();
    if (!qpf_registry_load_plugin_path(qpf_options_registry(options), error) ||
        !qpf_options_parse_words(options, (const char *const *)words, error))
        return NULL;
    return g_steal_pointer(&options);
}

double qpf_cli_max_time(const QpfOptions *options)
{
    const QpfSetting *given = options ? qpf_setting_find(options->settings, "max_time") : NULL;
    return given ? given->number : INFINITY;
}

QpfProblem *qpf_cli_problem(const QpfOptions *options, const char *name, GError **error)
{
    double seconds = qpf_cli_max_time(options);
    if (strpbrk(name, "./") && !qpf_options_means_s2mpj(options, name))
        return qpf_nl_read(name, QPF_NL_FIRST_OBJECTIVE, seconds, NULL, error);
    g_autoptr(GError) fault = NULL;
    QpfProblem *problem = qpf_options_create_problem(options, name, &fault);
    g_autofree char *file = g_strconcat(name, ".nl", NULL);
    if (!problem && g_file_test(file, G_FILE_TEST_IS_REGULAR))
        return qpf_nl_read(file, QPF_NL_FIRST_OBJECTIVE, seconds, NULL, error);
    if (!problem)
        g_propagate_error(error, g_steal_pointer(&fault));
    return problem;
}

QpfProblem *qpf_cli_plane_problem(const QpfOptions *options, const GArray *runs)
{
    QpfTrace *trace = QPF_SHOWN(runs, 0)->trace;
    g_autofree char *first = qpf_trace_text(trace, "problem");
    for (guint i = 1; i < runs->len; i++) {
        g_autofree char *name = qpf_trace_text(QPF_SHOWN(runs, i)->trace, "problem");
        if (!g_str_equal(name, first))
            return NULL;
    }
    g_autofree char *origin = qpf_trace_text(trace, "problem_origin");
    gboolean loadable = *origin && (!qpf_options_means_s2mpj(options, origin) || g_getenv("S2MPJ"));
    g_autoptr(QpfProblem) problem = loadable && qpf_trace_width(trace, "x") == 2
                                        ? qpf_cli_problem(options, origin, NULL)
                                        : NULL;
    return problem && qpf_problem_check(problem, NULL) && qpf_trace_is_of(trace, problem)
               ? g_steal_pointer(&problem)
               : NULL;
}

void qpf_cli_print(const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    g_autofree char *text = g_strdup_vprintf(format, arguments);
    va_end(arguments);
    for (char *c = text; *c; c++)
        *c = g_ascii_iscntrl(*c) && *c != '\n' ? '?' : *c;
    printf("%s", text);
}

static double record_cell(gconstpointer record, const char *column)
{
    return qpf_record_scalar(record, column);
}

/* Tools that read Ipopt's log know only its mark for restoration. */
static double tool_cell(gconstpointer record, const char *column)
{
    double value = qpf_record_scalar(record, column);
    return value == QPF_PHASE_ONE && g_str_equal(column, "phase") ? QPF_PHASE_RESTORATION : value;
}

typedef struct {
    QpfCellFunc cell;
    int printed;
} Table;

static gboolean print_row(const QpfRecord *record, gpointer data)
{
    Table *table = data;
    qpf_table_print_row(table->cell, record, table->printed++);
    return TRUE;
}

static QpfSolver *_Atomic running;

static void on_signal(int number)
{
    (void)number;
    QpfSolver *solver = running;
    if (solver)
        qpf_solver_interrupt(solver);
}

QpfResult *qpf_cli_run(QpfSolver *solver, QpfTableStyle style)
{
    Table table = {style == QPF_TABLE_FOR_TOOLS ? tool_cell : record_cell, 0};
    if (style != QPF_TABLE_NONE)
        qpf_solver_observe(solver, print_row, g_memdup2(&table, sizeof table), g_free);
    struct sigaction once = {.sa_handler = on_signal, .sa_flags = SA_RESETHAND | SA_RESTART};
    running = solver;
    sigaction(SIGINT, &once, NULL);
    sigaction(SIGTERM, &once, NULL);
    QpfResult *result = qpf_solver_solve(solver);
    running = NULL;
    return result;
}

void qpf_cli_append_certificate(GString *out, const QpfCertificate *certificate)
{
    g_string_append(out, certificate ? "{" : "null");
    if (!certificate)
        return;
    qpf_append_json_key(out, "holds");
    g_string_append(out, certificate->failed ? "false" : "true");
    qpf_append_json_key(out, "failed");
    qpf_append_json_text(out, qpf_condition_number_name(certificate->failed));
    qpf_append_json_key(out, "message");
    qpf_append_json_text(out, certificate->message);
    for (int k = 0; k < QPF_CERTIFICATE_FIELDS; k++) {
        QpfCertificateField field = qpf_certificate_field(certificate, k);
        qpf_append_json_key(out, field.name);
        if (field.count < 0)
            qpf_append_json_number(out, *field.values);
        else
            qpf_append_json_numbers(out, field.values, field.count);
    }
    g_string_append_c(out, '}');
}
