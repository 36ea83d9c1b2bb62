/* Writing AMPL's .sol files, as text. */
#include "io/ampl/nl.h"

#include "core/base/text.h"
#include "core/model/problem.h"
#include "io/file.h"

#include <math.h>
#include <string.h>

enum {
    REAL_OF_VARIABLES = 4 /* the kind of a suffix */
};

int qpf_ampl_code(QpfStatus status)
{
    static const int codes[] = {
        [QPF_STATUS_RUNNING] = 599,          [QPF_STATUS_OPTIMAL] = 0,
        [QPF_STATUS_INFEASIBLE] = 200,       [QPF_STATUS_UNBOUNDED] = 300,
        [QPF_STATUS_ITERATION_LIMIT] = 400,  [QPF_STATUS_TIME_LIMIT] = 401,
        [QPF_STATUS_EVALUATION_LIMIT] = 402, [QPF_STATUS_INTERRUPTED] = 403,
        [QPF_STATUS_STALLED] = 500,          [QPF_STATUS_EVALUATION_ERROR] = 501,
        [QPF_STATUS_STRATEGY_ERROR] = 502,   [QPF_STATUS_ACCEPTABLE] = 100};
    return codes[status];
}

static void append_value(GString *text, double value)
{
    g_string_append(text, QPF_NUMBER(value, 17));
    g_string_append_c(text, '\n');
}

/* As Ipopt writes them: an entry for each finite bound on one side, which is the optimum's
 * derivative by that bound. */
static void append_bound_multipliers(GString *text, const QpfSol *solution, gboolean upper)
{
    const QpfProblem *problem = solution->problem;
    const double *bounds = (upper ? problem->upper : problem->lower) + problem->m;
    g_autoptr(GString) entries = g_string_new(NULL);
    int count = 0;
    for (int j = 0; j < problem->n; j++) {
        double z = qpf_result_bound_multipliers(solution->result)[j];
        if (!isfinite(bounds[j]))
            continue;
        count++;
        g_string_append_printf(entries, "%d ", j);
        append_value(entries, (problem->maximise ? z < 0 : z > 0) == upper ? 0.0 - z : 0);
    }
    const char *name = upper ? "ipopt_zU_out" : "ipopt_zL_out";
    if (count > 0)
        g_string_append_printf(text, "suffix %d %d %d 0 0\n%s\n%s", REAL_OF_VARIABLES, count,
                               (int)strlen(name) + 1, name, entries->str);
}

gboolean qpf_sol_write(const char *path, const QpfNlHeader *header, const QpfSol *solution,
                       GError **error)
{
    g_autoptr(GString) text = g_string_new(NULL);
    g_auto(GStrv) lines = g_strsplit(solution->message, "\n", -1);
    for (char **line = lines; *line; line++)
        if (**line) /* an empty line ends the message */
            g_string_append_printf(text, "%s\n", *line);
    g_string_append_c(text, '\n');

    const QpfResult *result = solution->result;
    int m = solution->problem ? header->m : 0, n = solution->problem ? header->n : 0;
    gboolean with_tolerance = header->option_count > 1 && header->options[1] == 3;
    if (header->option_count > 0) {
        g_string_append_printf(text, "Options\n%d\n", header->option_count + 2 * with_tolerance);
        for (int i = 0; i < header->option_count; i++)
            g_string_append_printf(text, "%d\n", header->options[i]);
        g_string_append_printf(text, "%d\n%d\n%d\n%d\n", header->m, m, header->n, n);
    }
    if (with_tolerance)
        g_string_append_printf(text, "%s\n", QPF_NUMBER(header->bound_tolerance, 0));
    /* AMPL's dual is the optimum's derivative by the limit, which is −y. */
    for (int i = 0; i < m; i++)
        append_value(text, result ? 0.0 - qpf_result_multipliers(result)[i] : 0);
    for (int j = 0; j < n; j++)
        append_value(text, (result ? qpf_result_x(result) : solution->problem->start)[j]);
    g_string_append_printf(text, "objno %d %d\n", MAX(header->objective, 0), solution->code);
    for (int upper = FALSE; result && upper <= TRUE; upper++)
        append_bound_multipliers(text, solution, upper);
    return qpf_file_write(path, text->str, text->len, error);
}
