/* Runs qpfree and its peers on the same callbacks, checks each answer, and compares their times. */
#include "measure.h"

#include "core/base/text.h"
#include "core/options/options.h"

#include <math.h>
#include <qpfree/solver.h>
#include <stdio.h>
#include <string.h>

static void solve_with_qpfree(QpfProblem *problem, const QpfOptions *options, double tol,
                              QpfAnswer *answer)
{
    (void)tol;
    g_autoptr(GError) error = NULL;
    g_autoptr(QpfResult) result = qpf_solve(problem, options, &error);
    if (!result) {
        g_printerr("%s\n", error->message);
        _Exit(1);
    }
    memcpy(answer->x, qpf_result_x(result), problem->n * sizeof(double));
    memcpy(answer->multipliers, qpf_result_multipliers(result), problem->m * sizeof(double));
    answer->has_multipliers = TRUE;
    answer->iterations = qpf_result_figure(result, QPF_FIGURE_ITERATIONS);
}

typedef struct {
    const char *name;
    QpfPeerFunc solve;
    gboolean wanted;
    double log_ratios, seconds, our_seconds;
    int compared, solved;
} Solver;

static Solver solvers[] = {
    {.name = "qpfree", .solve = solve_with_qpfree},
#ifdef HAVE_IPOPT
    {.name = "ipopt", .solve = qpf_peer_ipopt},
#endif
#ifdef HAVE_NLOPT
    {.name = "slsqp", .solve = qpf_peer_slsqp},
#endif
};

static struct {
    char *peers;
    double tol, budget;
    gboolean bare;
} flags = {.tol = 1e-6, .budget = 0.5};

/* A solver without multipliers is judged by whether its objective is as good as ours. */
static gboolean is_solved(const QpfMeasurement *run, const QpfMeasurement *ours)
{
    double gap = (run->maximise ? -1 : 1) * (run->verdict.objective - ours->verdict.objective);
    return run->finished && (qpf_judgement_is_solved(run->verdict) ||
                             (qpf_judgement_is_solved(ours->verdict) &&
                              gap <= 1e-5 * fmax(1, fabs(ours->verdict.objective))));
}

static void compare_on(const char *problem, const QpfOptions *options)
{
    g_autofree char *name = g_path_get_basename(problem);
    QpfMeasurement ours = {0};
    for (Solver *solver = solvers; solver < solvers + G_N_ELEMENTS(solvers); solver++) {
        if (!solver->wanted)
            continue;
        (void)fflush(stdout);
        QpfMeasurement run = qpf_measure(solver->solve, problem, options, flags.tol, flags.budget);
        ours = solver == solvers ? run : ours;
        gboolean solved = is_solved(&run, &ours);
        printf("%-16s %-7s %-6s %15.8g %6.0f %12.4f %12.4f %8.0f %7.3f\n", name, solver->name,
               solved ? "yes" : "NO", run.verdict.objective, run.iterations, 1e3 * run.seconds,
               1e3 * run.callback_seconds, run.megabytes, ours.seconds / run.seconds);
        solver->solved += solved;
        if (solved && is_solved(&ours, &ours)) {
            solver->compared++;
            solver->log_ratios += log(ours.seconds / run.seconds);
            solver->seconds += run.seconds;
            solver->our_seconds += ours.seconds;
        }
    }
    if (flags.bare && ours.finished &&
        qpf_memory_check(8.0 * ours.n * (ours.n + ours.m), "", "", NULL)) {
        double iteration = (ours.seconds - ours.callback_seconds) / ours.iterations,
               bare = qpf_measure_bare(ours.n, ours.m);
        printf("%-16s an iteration less callbacks: %.2f ms; dsyrk + dpotrf: %.2f ms; ratio %.2f\n",
               name, 1e3 * iteration, 1e3 * bare, iteration / bare);
    }
}

static gboolean choose_solvers(GError **error)
{
    g_auto(GStrv) names = g_strsplit(flags.peers ? flags.peers : "", ",", -1);
    guint found = 0;
    for (gsize i = 0; i < G_N_ELEMENTS(solvers); i++) {
        gboolean named = g_strv_contains((const char *const *)names, solvers[i].name);
        solvers[i].wanted = i == 0 || !flags.peers || named;
        found += named;
    }
    if (found < g_strv_length(names))
        g_set_error(error, QPF_ERROR, QPF_ERROR_OPTION,
                    "not all of '%s' are peers that were built in", flags.peers);
    return found == g_strv_length(names);
}

static int compare_all(char **words, const QpfOptions *options)
{
    printf("%-16s %-7s %-6s %15s %6s %12s %12s %8s %7s\n", "problem", "solver", "solved",
           "objective", "iter", "median ms", "callback ms", "peak MB", "ratio");
    int count = 0;
    for (char **word = words; *word; word++) {
        g_autoptr(GPtrArray) problems = qpf_registry_problems_in(options->registry, *word);
        if (problems->len == 0 && !strchr(*word, '='))
            g_ptr_array_add(problems, *word);
        for (guint i = 0; i < problems->len; i++, count++)
            compare_on(problems->pdata[i], options);
    }
    printf("\nqpfree solved %d of %d\n", solvers[0].solved, count);
    for (const Solver *peer = solvers + 1; peer < solvers + G_N_ELEMENTS(solvers); peer++)
        if (peer->compared > 0)
            printf("%s solved %d; qpfree's time over %s's, where both did: geometric mean %.3f, "
                   "total %.3f\n",
                   peer->name, peer->solved, peer->name, exp(peer->log_ratios / peer->compared),
                   peer->our_seconds / peer->seconds);
    return solvers[0].solved == count ? 0 : 1;
}

int main(int argc, char **argv)
{
    const GOptionEntry entries[] = {{"peers", 0, 0, G_OPTION_ARG_STRING, &flags.peers,
                                     "Some of ipopt,slsqp (default: all that were built in)",
                                     "LIST"},
                                    {"tol", 0, 0, G_OPTION_ARG_DOUBLE, &flags.tol,
                                     "The tolerance of every solver (1e-6)", "TOL"},
                                    {"seconds", 0, 0, G_OPTION_ARG_DOUBLE, &flags.budget,
                                     "How long to repeat each solve (0.5)", "S"},
                                    {"bare", 0, 0, G_OPTION_ARG_NONE, &flags.bare,
                                     "Compare an iteration with dsyrk and dpotrf alone", NULL},
                                    {0}};
    g_autoptr(GError) error = NULL;
    g_autoptr(GOptionContext) context =
        g_option_context_new("PROBLEM|SET|FILE.nl... [key=value...]");
    g_autoptr(QpfOptions) options = qpf_options_new();
    g_option_context_add_main_entries(context, entries, NULL);
    gboolean ok = g_option_context_parse(context, &argc, &argv, &error) && choose_solvers(&error) &&
                  qpf_options_set(options, "tol", QPF_NUMBER(flags.tol, 0), &error);
    for (int i = 1; i < argc && ok; i++)
        ok = !strchr(argv[i], '=') ||
             qpf_options_parse_words(options, (const char *const[]){argv[i], NULL}, &error);
    if (ok && argc > 1)
        return compare_all(argv + 1, options);
    g_printerr("benchmark: %s\n", error ? error->message : "name some problems; see --help");
    return 2;
}
