#include "tests/fuzz/targets.h"

#include "experiments/plan/study_file.h"
#include "experiments/run/journal.h"
#include "io/ampl/answer.h"
#include "io/ampl/nl.h"

#include <qpfree/qpfree.h>
#include <stdio.h>
#include <string.h>

static const char *as_file(const char *bytes, gsize length)
{
    FILE *file = fopen("fuzz-input", "wbe");
    g_assert_true(file && fwrite(bytes, 1, length, file) == length && fclose(file) == 0);
    return "fuzz-input";
}

static gboolean solves(QpfProblem *problem, QpfOptions *options)
{
    qpf_options_parse(options, "max_iter=3", NULL);
    g_autoptr(QpfResult) result = qpf_solve(problem, options, NULL);
    return result != NULL;
}

static gboolean fuzz_options(const char *text)
{
    g_autoptr(QpfOptions) options = qpf_options_new();
    g_autoptr(QpfProblem) problem = qpf_options_create_problem(options, "hs71", NULL);
    if (!qpf_options_parse(options, text, NULL))
        return FALSE;
    qpf_options_unset(options, "trace");
    qpf_options_unset(options, "resume");
    return solves(problem, options);
}

/* Inputs must not load code, run programs, or reach outside the working directory. */
static gboolean is_harmless(const char *text)
{
    g_autofree char *letters = g_ascii_strdown(text, -1);
    gsize kept = 0;
    for (const char *c = letters; *c; c++)
        if (!strchr("\"'\\\n", *c))
            letters[kept++] = *c;
    letters[kept] = '\0';
    return !strstr(letters, "plugin") && !strpbrk(text, "/\\") && !strstr(letters, "..");
}

gboolean fuzz_one(const char *target, const char *bytes, gsize length)
{
    g_autofree char *text = g_malloc0(length + 1);
    memcpy(text, bytes, length);
    g_autoptr(GError) error = NULL;
    if (strcmp(target, "nl") == 0) {
        g_autoptr(QpfOptions) options = qpf_options_new();
        g_autoptr(QpfProblem) problem = qpf_problem_read_nl(as_file(text, length), &error);
        return problem && solves(problem, options);
    }
    if (strcmp(target, "sol") == 0) {
        double x[3], y[2];
        return qpf_sol_read(as_file(text, length),
                            &(QpfAnswer){.n = 3, .m = 2, .x = x, .multipliers = y}, &error);
    }
    if (strcmp(target, "journal") == 0) {
        g_autoptr(GStringChunk) strings = g_string_chunk_new(64);
        QpfEntry entry;
        return qpf_journal_parse(text, strings, &entry);
    }
    if (!is_harmless(text))
        return FALSE;
    if (strcmp(target, "options") == 0)
        return fuzz_options(text);
    g_autoptr(QpfIni) ini = qpf_ini_parse("fuzz.ini", text, length, &error);
    g_autoptr(QpfPlan) plan = ini ? qpf_plan_read(ini, &error) : NULL;
    g_assert_true(plan || error);
    return plan != NULL;
}
