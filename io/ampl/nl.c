#include "io/ampl/nl.h"

#include "core/base/text.h"
#include "core/model/problem.h"
#include "io/expressions/functions.h"
#include "io/file.h"

#include <string.h>

/* The first `count` lines of the file that has this ending in place of .nl; NULL if it is not
 * there or too short. */
static char **read_names(const char *stub, const char *ending, int count)
{
    g_autofree char *path = g_strconcat(stub, ending, NULL),
                    *text = qpf_file_read_text(path, NULL, NULL);
    if (!text)
        return NULL;
    g_auto(GStrv) lines = qpf_split_lines(text);
    for (char **line = lines; *line; line++)
        g_strchomp(*line);
    return (int)g_strv_length(lines) >= count ? g_steal_pointer(&lines) : NULL;
}

/* Of the functions, whatever the file's format and comments. */
static char *digest(const QpfGraph *graph)
{
    guint64 hash = qpf_hash(0, graph->nodes, graph->node_count * sizeof *graph->nodes);
    for (int slot = graph->n; slot < qpf_graph_slots(graph); slot++) {
        const QpfOperand *root = qpf_graph_root(graph, slot);
        hash = qpf_hash(hash + root->ref, &root->value, sizeof root->value);
    }
    for (const QpfSpan *list = graph->lists; list <= graph->lists + graph->m; list++) {
        hash = qpf_hash(hash, graph->columns + list->first, list->count * sizeof(int));
        hash = qpf_hash(hash, graph->coefficients + list->first, list->count * sizeof(double));
    }
    return g_strdup_printf("%016" G_GINT64_MODIFIER "x", hash);
}

static QpfProblem *make_problem(QpfNlContents *contents, const char *path, GError **error)
{
    int n = contents->header.n, m = contents->header.m;
    g_autofree char *stub = g_strndup(path, strlen(path) - (g_str_has_suffix(path, ".nl") ? 3 : 0));
    g_autofree char *name = g_path_get_basename(stub);
    g_autoptr(QpfProblem) problem = qpf_problem_new(name, n, m);
    problem->origin = g_canonicalize_filename(path, NULL);
    problem->digest = digest(&contents->graph);
    problem->note = g_steal_pointer(&contents->note);
    if (!qpf_functions_attach(problem, &contents->graph, contents->header.objective >= 0,
                              g_steal_pointer(&contents->imports), error))
        return NULL;
    qpf_problem_set_maximise(problem, contents->maximise);
    qpf_problem_set_bounds(problem, contents->lower + m, contents->upper + m);
    qpf_problem_set_limits(problem, contents->lower, contents->upper);
    qpf_problem_set_start(problem, contents->start + m);
    for (int i = 0; i < m; i++)
        contents->start[i] *= -1;
    qpf_problem_set_start_multipliers(problem, contents->has_multipliers ? contents->start : NULL,
                                      contents->suffixes.bound_multipliers);
    for (int i = 0; contents->suffixes.keep && i < m; i++)
        if (contents->suffixes.keep[i] != 0)
            qpf_problem_set_keep_feasible(problem, i, contents->suffixes.keep[i] > 0);
    const double *scales = contents->suffixes.scales;
    if (scales)
        qpf_problem_set_scales(problem, scales[m + n], scales + m, scales);
    g_auto(GStrv) columns = read_names(stub, ".col", n);
    g_auto(GStrv) rows = read_names(stub, ".row", m);
    qpf_problem_set_names(problem, (const char *const *)columns, (const char *const *)rows);
    return g_steal_pointer(&problem);
}

QpfProblem *qpf_nl_read(const char *path, int objective, double seconds, QpfNlHeader *header,
                        GError **error)
{
    QpfNlContents contents = {.graph.deadline.at = (double)g_get_monotonic_time() + 1e6 * seconds};
    gsize length;
    g_autofree char *bytes = qpf_file_read_text(path, &length, error);
    if (!bytes)
        return NULL;
    g_autoptr(GError) fault = NULL;
    gboolean sound = qpf_nl_parse(bytes, length, objective, &contents, &fault);
    g_clear_pointer(&bytes, g_free);
    QpfProblem *problem = sound ? make_problem(&contents, path, &fault) : NULL;
    if (header)
        *header = contents.header;
    qpf_nl_contents_clear(&contents);
    if (fault)
        g_propagate_prefixed_error(error, g_steal_pointer(&fault), "%s: ", path);
    else if (!problem)
        g_set_error(error, QPF_ERROR, QPF_ERROR_TIME, "%s: reached max_time=%s while reading it",
                    path, QPF_NUMBER(seconds, 0));
    return problem;
}

QpfProblem *qpf_problem_read_nl(const char *path, GError **error)
{
    return qpf_nl_read(path, QPF_NL_FIRST_OBJECTIVE, INFINITY, NULL, error);
}
