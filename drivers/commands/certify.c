/* qpfree certify */
#include "drivers/commands/commands.h"

#include "core/model/problem.h"
#include "io/ampl/answer.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

static void print_verdict(const QpfCertificate *certificate)
{
    if (certificate->failed)
        qpf_cli_print("not certified: condition %d (%s) fails: %s\n", certificate->failed,
                      qpf_condition_number_name(certificate->failed), certificate->message);
    else
        qpf_cli_print("certified: %s\n", certificate->message);
    if (!isnan(certificate->objective))
        printf("objective    %.8g\n", certificate->objective);
    printf("KKT error    %.2e, against tol=%g\n", certificate->error, certificate->tol);
}

/* The model's name with .sol in place of .nl. */
static char *usual_answer(const char *model)
{
    int stem = (int)strlen(model) - (g_str_has_suffix(model, ".nl") ? 3 : 0);
    return g_strdup_printf("%.*s.sol", stem, model);
}

int qpf_command_certify(char **words, GError **error)
{
    gboolean json = FALSE;
    const GOptionEntry flags[] = {
        {"json", 0, 0, G_OPTION_ARG_NONE, &json, "Print the certificate as one JSON object", NULL},
        {0}};
    g_auto(GStrv) rest = qpf_cli_parse(
        words, "MODEL.nl [ANSWER.sol] [tol=VALUE]",
        "Test whether any solver's answer, by default MODEL.sol, is a local solution.\n"
        "Exit codes: 0 certified, 1 not certified, 2 bad input.",
        flags, 1, G_MAXUINT, error);
    if (!rest)
        return QPF_EXIT_BAD_INPUT;
    gboolean is_named = rest[1] && (!strchr(rest[1], '=') || g_str_has_suffix(rest[1], ".sol"));
    g_autofree char *path = is_named ? g_strdup(rest[1]) : usual_answer(rest[0]);
    g_autoptr(QpfOptions) options = qpf_cli_options(rest + 1 + is_named, error);
    g_autoptr(QpfProblem) problem = options ? qpf_cli_problem(options, rest[0], error) : NULL;
    if (!problem)
        return QPF_EXIT_BAD_INPUT;
    g_autofree double *x = g_new(double, (gsize)problem->n + problem->m);
    QpfAnswer answer = {.n = problem->n, .m = problem->m, .x = x, .multipliers = x + problem->n};
    g_autoptr(QpfCertificate) certificate =
        qpf_sol_read(path, &answer, error)
            ? qpf_certify(problem, x, answer.multipliers, options, error)
            : NULL;
    if (!certificate)
        return QPF_EXIT_BAD_INPUT;
    if (json) {
        g_autoptr(GString) out = g_string_new(NULL);
        qpf_cli_append_certificate(out, certificate);
        printf("%s\n", out->str);
    } else {
        print_verdict(certificate);
    }
    return certificate->failed ? QPF_EXIT_NO_SOLUTION : QPF_EXIT_SUCCESS;
}
