/* qpfree STUB -AMPL: the protocol by which AMPL, Pyomo and JuMP call a solver. They read the
 * ending from the .sol file, and take any exit code but 0 for a crash. */
#include "drivers/commands/commands.h"

#include "core/base/text.h"
#include "core/model/problem.h"
#include "drivers/ampl/dialect.h"
#include "drivers/ampl/words.h"
#include "io/ampl/nl.h"
#include "io/file.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

enum {
    REFUSED = 510 /* the code of a run that did not start */
};

static char *summarise(const QpfResult *result, const char *ignored)
{
    GString *text = g_string_new(NULL);
    g_string_printf(text, "qpfree %s: %s: %s\n", qpf_version(),
                    qpf_status_name(qpf_result_status(result)), qpf_result_message(result));
    if (!isnan(qpf_result_objective(result)))
        g_string_append_printf(text, "objective %s; ",
                               QPF_NUMBER(qpf_result_objective(result), 12));
    else /* Pyomo takes a line that begins with a digit for an iteration */
        g_string_append(text, "objective not evaluated; ");
    g_string_append_printf(
        text, "%.0f iterations, %.0f objective evaluations, %.0f constraint evaluations\n",
        qpf_result_figure(result, QPF_FIGURE_ITERATIONS),
        qpf_result_figure(result, QPF_FIGURE_OBJECTIVE_EVALUATIONS),
        qpf_result_figure(result, QPF_FIGURE_CONSTRAINT_EVALUATIONS));
    for (const char *const *note = qpf_result_notes(result); *note; note++)
        g_string_append_printf(text, "note: %s\n", *note);
    if (ignored)
        g_string_append_printf(text, "note: qpfree has no use for %s\n", ignored);
    return g_string_free(text, FALSE);
}

/* A model may have crossed limits for some of its data, and tools expect that to be infeasible. */
static char *describe_crossing(const QpfProblem *problem)
{
    for (int source = problem->m + problem->n - 1; source >= 0; source--)
        if (problem->lower[source] > problem->upper[source])
            return g_strdup_printf(
                "qpfree %s: infeasible: %s %s has crossed %s: lower %s, upper %s\n", qpf_version(),
                source < problem->m ? "constraint" : "variable", QPF_SOURCE_NAME(problem, source),
                source < problem->m ? "limits" : "bounds", QPF_NUMBER(problem->lower[source], 0),
                QPF_NUMBER(problem->upper[source], 0));
    return NULL;
}

static int solve_code(const QpfResult *result, const QpfAmplRequest *request)
{
    int code = qpf_ampl_code(qpf_result_status(result));
    return code >= qpf_ampl_code(QPF_STATUS_STALLED) && request->failure_code
               ? request->failure_code
               : code;
}

static gboolean answer(const char *path, const QpfNlHeader *header, QpfProblem *problem,
                       const QpfAmplRequest *request, const QpfOptions *options, GError **error)
{
    if (request->no_hessian)
        qpf_problem_set_hessian(problem, NULL);
    if (request->no_hessian || header->objective != MIN(header->objectives, 1) - 1)
        g_clear_pointer(&problem->origin, g_free); /* `qpfree solve` would load another problem */
    g_autofree char *message = describe_crossing(problem);
    g_autoptr(QpfSolver) solver = message ? NULL : qpf_solver_new(problem, options, error);
    if (!solver && !message)
        return FALSE;
    gboolean table = request->printing == QPF_PRINT_ITERATIONS;
    g_autoptr(QpfResult) result =
        solver ? qpf_cli_run(solver, table ? QPF_TABLE_FOR_TOOLS : QPF_TABLE_NONE) : NULL;
    if (result)
        message = summarise(result, request->ignored);
    if (result && table) /* as Pyomo looks for it */
        qpf_cli_print("\nNumber of Iterations....: %.0f\n\n",
                      qpf_result_figure(result, QPF_FIGURE_ITERATIONS));
    if (request->printing != QPF_PRINT_NOTHING)
        qpf_cli_print("%s", message);
    int code = result ? solve_code(result, request) : qpf_ampl_code(QPF_STATUS_INFEASIBLE);
    return qpf_sol_write(path, header, &(QpfSol){message, code, problem, result}, error);
}

int qpf_command_ampl(char **words, GError **error)
{
    g_autofree char *stub =
        g_strndup(words[0], strlen(words[0]) - (g_str_has_suffix(words[0], ".nl") ? 3 : 0));
    g_autofree char *model = g_strconcat(stub, ".nl", NULL),
                    *path = g_strconcat(stub, ".sol", NULL);
    g_auto(QpfAmplRequest) request = {0};
    g_auto(GStrv) pairs = qpf_ampl_words(words + 1, error);
    gboolean understood = pairs && qpf_ampl_translate(pairs, &request, error);
    if (understood && request.version)
        qpf_cli_print("qpfree %s\n", qpf_version());
    g_autoptr(QpfOptions) options = understood ? qpf_cli_options(request.words, error) : NULL;
    /* Even a refusal needs the header. */
    QpfNlHeader header = {0};
    g_autoptr(QpfProblem) problem =
        qpf_nl_read(model, options ? request.objective : QPF_NL_FIRST_OBJECTIVE,
                    qpf_cli_max_time(options), &header, options ? error : NULL);
    if (options && problem && qpf_file_check_writable(path, "the solution", error) &&
        answer(path, &header, problem, &request, options, error))
        return QPF_EXIT_SUCCESS;
    /* Or the caller might read the answer of an earlier run. */
    g_autofree char *message = g_strdup_printf("qpfree %s: %s", qpf_version(), (*error)->message);
    gboolean is_late = g_error_matches(*error, QPF_ERROR, QPF_ERROR_TIME);
    int code = is_late ? qpf_ampl_code(QPF_STATUS_TIME_LIMIT) : REFUSED;
    if (header.n > 0 && qpf_sol_write(path, &header, &(QpfSol){message, code, NULL, NULL}, NULL) &&
        is_late) {
        qpf_cli_print("%s\n", message);
        g_clear_error(error);
        return QPF_EXIT_SUCCESS;
    }
    return QPF_EXIT_BAD_INPUT;
}
