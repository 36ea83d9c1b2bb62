#include "drivers/plugin/check/suite.h"

#include "core/run/result.h"
#include "drivers/plugin/check/control.h"
#include "drivers/plugin/check/ncp.h"
#include "drivers/plugin/check/resume.h"
#include "drivers/plugin/check/step.h"

#include <stdio.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

enum {
    TIME_LIMIT = 30
};

/* Which strategies must solve a problem, under one preset or the other. */
typedef enum {
    NONE, /* it is nonconvex, and only serves to exercise them */
    ALL,
    STEERING, /* those of the kinds from `scaling` on */
} Demand;

static const struct {
    const char *name;
    Demand demand;
} problems[] = {{"hs12", ALL},      {"hs35", ALL},           {"hs76", ALL},
                {"hs29", NONE},     {"hs44", NONE},          {"hs1", NONE},
                {"hs10", STEERING}, {"entropy:5", STEERING}, {"blocked", NONE}};

/* Whether the run reaches the optimum; if not, `why` says how it ended. */
static gboolean solves(const QpfOptions *options, const char *name, GString *why)
{
    g_autoptr(GError) error = NULL;
    g_autoptr(QpfProblem) problem = qpf_options_create_problem(options, name, NULL);
    g_autoptr(QpfResult) result = qpf_solve(problem, options, &error);
    g_autoptr(QpfResult) again = result ? qpf_solve(problem, options, NULL) : NULL;
    if (!result) {
        g_string_append_printf(why, "; %s: %s", qpf_spy.run, error->message);
        return FALSE;
    }
    gboolean repeatable = again && memcmp(result->x, again->x, result->n * sizeof(double)) == 0;
    qpf_spy_expect("repeatable", repeatable, NULL,
                   "two runs of %s end at different points; is there state outside `create`?",
                   qpf_spy.run);
    if (repeatable)
        qpf_check_resume(problem, options, result);
    g_string_append_printf(why, "; %s: %s", qpf_spy.run, result->message);
    return result->status == QPF_STATUS_OPTIMAL;
}

static void run_problems(QpfOptions *options, const char *const *presets)
{
    for (gsize i = 0; i < G_N_ELEMENTS(problems); i++) {
        g_autoptr(GString) why = g_string_new(NULL);
        gboolean solved = FALSE;
        for (const char *const *preset = presets; *preset; preset++) {
            g_autofree char *run = g_strdup_printf("%s preset=%s", problems[i].name, *preset);
            qpf_spy.run = run;
            qpf_options_set(options, "preset", *preset, NULL);
            solved |= solves(options, problems[i].name, why);
        }
        gboolean demanded =
            problems[i].demand == ALL || (problems[i].demand == STEERING && qpf_spy.subject &&
                                          qpf_spy.subject->base.kind >= QPF_KIND_SCALING);
        qpf_spy_expect("solves convex problems", solved || !demanded, NULL, "%s is not solved%s",
                       problems[i].name, why->str);
    }
}

static gpointer create(QpfIterate *it, GError **error)
{
    const QpfStrategy *subject = &qpf_spy.subject->base;
    gpointer state = subject->create ? subject->create(it, error) : NULL;
    if (!*error && subject->kind == QPF_KIND_NCP)
        qpf_spy_on_ncp(state);
    return state;
}

/* Where the subject chooses itself, the spy must run in its place. */
static const char *choose(const QpfIterate *it)
{
    const char *name = qpf_spy.subject->base.choose(it);
    return g_strcmp0(name, qpf_spy.subject->base.name) == 0 ? qpf_spy.name : name;
}

static void check_strategy(QpfOptions *options, const QpfVtable *subject)
{
    qpf_spy.subject = subject;
    QpfVtable spy = *subject;
    spy.base.size = sizeof spy;
    spy.base.create = create;
    spy.base.choose = spy.base.choose ? choose : NULL;
    if (!qpf_vtable_missing_entry(subject)) {
        qpf_spy_on_step(&spy);
        qpf_spy_on_control(&spy);
    }
    g_autofree char *name = g_strconcat(subject->base.name, "-under-test", NULL);
    spy.base.name = qpf_spy.name = name;
    qpf_registry_add_strategy(qpf_options_registry(options), &spy.base, NULL);
    qpf_options_set(options, qpf_kind_name(spy.base.kind), name, NULL);
    qpf_options_set(options, "safeguard", "no", NULL); /* or it would make up for the subject */
    run_problems(options, (const char *const[]){"default", "paper", NULL});
}

static void check_problem(QpfOptions *options, const char *name)
{
    g_autoptr(GError) error = NULL;
    g_autoptr(QpfProblem) problem = qpf_options_create_problem(options, name, &error);
    gboolean sound = problem && qpf_problem_check(problem, &error);
    qpf_spy_expect("description", sound, NULL, "%s", sound ? "" : error->message);
    if (!sound)
        return;
    qpf_options_parse(options, "check_derivatives=yes max_iter=100", NULL);
    g_autoptr(QpfResult) result = qpf_solve(problem, options, &error);
    qpf_spy_expect("derivatives", result && result->status != QPF_STATUS_EVALUATION_ERROR, NULL,
                   "%s", result ? result->message : error->message);
}

static void check_here(const QpfOptions *given, int category, const char *name, int descriptor)
{
    QpfOptions *options = qpf_options_copy(given);
    if (category == QPF_CATEGORY_PROBLEMS)
        check_problem(options, name);
    else if (category == QPF_CATEGORY_PRESETS)
        run_problems(options, (const char *const[]){name, NULL});
    else
        check_strategy(options, qpf_registry_find(options->registry, category, name, NULL)->value);
    gboolean passed = TRUE;
    for (int i = 0; i < qpf_spy.count; i++) {
        const char *failure = qpf_spy.failures[i];
        dprintf(descriptor, "  %-5s %s%s%s\n", failure ? "FAIL" : "ok", qpf_spy.properties[i],
                failure ? ": " : "", failure ? failure : "");
        passed &= !failure;
    }
    _exit(passed ? 0 : 1);
}

gboolean qpf_check_entry(const QpfOptions *options, int category, const char *name, GString *report)
{
    int ends[2], status = 0;
    pid_t child = pipe(ends) == 0 ? fork() : -1;
    if (child < 0) {
        g_string_append(report, "  FAIL  runs: no process could be started\n");
        return FALSE;
    }
    if (child == 0) {
        alarm(TIME_LIMIT);
        check_here(options, category, name, ends[1]);
    }
    close(ends[1]);
    char buffer[4096];
    gsize before = report->len;
    for (gssize count; (count = read(ends[0], buffer, sizeof buffer)) > 0;)
        g_string_append_len(report, buffer, count);
    close(ends[0]);
    waitpid(child, &status, 0);
    if (report->len > before && WIFEXITED(status))
        return WEXITSTATUS(status) == 0;
    g_string_append_printf(report, "  FAIL  runs to the end: %s\n",
                           !WIFSIGNALED(status)          ? "it exited"
                           : WTERMSIG(status) == SIGALRM ? "it hangs"
                                                         : g_strsignal(WTERMSIG(status)));
    return FALSE;
}
