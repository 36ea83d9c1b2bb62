#include "experiments/report/comparison.h"

#include "experiments/results/statistics.h"

#include <string.h>

enum {
    NAMES_SHOWN = 8
};

QpfSelection qpf_select_variants(const QpfResults *results, int most)
{
    if (results->variants > most)
        return (QpfSelection){most, qpf_rank_variants(results)};
    QpfSelection shown = {results->variants, g_new(int, results->variants)};
    for (int v = 0; v < results->variants; v++)
        shown.variants[v] = v;
    return shown;
}

static void name_instance(const QpfResults *results, int instance, int count, GString *names)
{
    if (!names || count > NAMES_SHOWN)
        return;
    g_autofree char *name = qpf_results_instance(results, instance);
    g_string_append_printf(names, "%s%s", count ? ", " : "", count < NAMES_SHOWN ? name : "...");
}

/* Counts the instances that `winner` solved and `loser` did not, and names a few in `names`. */
static int count_wins(const QpfResults *results, int winner, int loser, GString *names)
{
    int count = 0;
    for (int instance = 0; instance < results->instances; instance++)
        if (results->solved[qpf_results_index(results, instance, winner)] &&
            !results->solved[qpf_results_index(results, instance, loser)])
            name_instance(results, instance, count++, names);
    return count;
}

int qpf_count_different(const QpfResults *results, int variant, int sign, GString *names)
{
    int count = 0;
    for (int instance = 0; instance < results->instances; instance++)
        if (qpf_compare_solutions(results, instance, variant) == sign)
            name_instance(results, instance, count++, names);
    return count;
}

static const QpfMeasure costs[] = {QPF_MEASURE_NF, QPF_MEASURE_NG, QPF_MEASURE_ITERATIONS,
                                   QPF_MEASURE_SECONDS};

static void add_cost_headings(QpfGrid *grid, const QpfResults *results, int count)
{
    const char *const headings[] = {"evaluations of f", "of the constraints", "iterations",
                                    qpf_results_clock(results)};
    for (int m = 0; m < count; m++)
        qpf_grid_add_heading(grid, headings[m]);
}

static void add_costs(QpfGrid *grid, const QpfResults *results, int variant, int count,
                      QpfSample sample)
{
    for (int m = 0; m < count; m++) {
        QpfRatio ratio = qpf_ratio_to_baseline(results, variant, costs[m], sample);
        if (isnan(ratio.mean))
            qpf_grid_add(grid, "-");
        else if (isnan(ratio.low) || variant == 0)
            qpf_grid_add(grid, "%.2f", ratio.mean);
        else
            qpf_grid_add(grid, "%.2f (%.2f to %.2f)", ratio.mean, ratio.low, ratio.high);
    }
}

/* The sum over the runs in which it is known; NaN if there is none. */
static double total_outside(const QpfResults *results, int variant)
{
    double total = NAN;
    for (int instance = 0; instance < results->instances; instance++) {
        double count = results->entries[qpf_results_index(results, instance, variant)]
                           ->measures[QPF_MEASURE_OUTSIDE];
        total = isnan(count) ? total : fmax(total, 0) + count;
    }
    return total;
}

static gboolean has_rivals(const QpfResults *results)
{
    for (int v = 0; v < results->variants; v++)
        if (QPF_PLAN_VARIANT(results->plan, v)->solver)
            return TRUE;
    return FALSE;
}

QpfGrid *qpf_grid_variants(const QpfResults *results, QpfSelection shown, gboolean brief)
{
    QpfGrid *grid = qpf_grid_new("variant", "solved", "gained", "lost", NULL);
    int count = brief ? 2 : G_N_ELEMENTS(costs);
    add_cost_headings(grid, results, count);
    qpf_grid_add_heading(grid, "worse");
    qpf_grid_add_heading(grid, "better");
    if (has_rivals(results))
        qpf_grid_add_heading(grid, "calls outside");
    for (const int *v = shown.variants; v < shown.variants + shown.count; v++) {
        qpf_grid_add(grid, "%s", qpf_results_variant(results, *v));
        qpf_grid_add(grid, "%d/%d", qpf_count_solved(results, *v), results->instances);
        qpf_grid_add(grid, "%d", count_wins(results, *v, 0, NULL));
        qpf_grid_add(grid, "%d", count_wins(results, 0, *v, NULL));
        add_costs(grid, results, *v, count, QPF_ALL_SOLVED);
        qpf_grid_add(grid, "%d", qpf_count_different(results, *v, 1, NULL));
        qpf_grid_add(grid, "%d", qpf_count_different(results, *v, -1, NULL));
        if (has_rivals(results))
            qpf_grid_add_number(grid, total_outside(results, *v), 12);
    }
    return grid;
}

QpfGrid *qpf_grid_same_solutions(const QpfResults *results, QpfSelection shown)
{
    QpfGrid *grid = qpf_grid_new("variant", "instances", NULL);
    add_cost_headings(grid, results, G_N_ELEMENTS(costs));
    for (const int *v = shown.variants + 1; v < shown.variants + shown.count; v++) {
        int different =
            qpf_count_different(results, *v, 1, NULL) + qpf_count_different(results, *v, -1, NULL);
        if (different == 0)
            continue;
        qpf_grid_add(grid, "%s", qpf_results_variant(results, *v));
        qpf_grid_add(grid, "%d",
                     qpf_count_solved(results, *v) - count_wins(results, *v, 0, NULL) - different);
        add_costs(grid, results, *v, G_N_ELEMENTS(costs), QPF_SAME_SOLUTIONS);
    }
    return grid;
}

QpfGrid *qpf_grid_conditions(const QpfResults *results, QpfSelection shown)
{
    const GPtrArray *conditions = results->plan->conditions;
    QpfGrid *grid = qpf_grid_new("condition", "instances", NULL);
    for (int k = 0; k < shown.count; k++)
        qpf_grid_add_heading(grid, qpf_results_variant(results, shown.variants[k]));
    for (guint c = 0; c < conditions->len && conditions->len > 1; c++) {
        qpf_grid_add(grid, "%s", (const char *)conditions->pdata[c]);
        qpf_grid_add(grid, "%u", results->instances / conditions->len);
        for (const int *v = shown.variants; v < shown.variants + shown.count; v++) {
            int solved = 0;
            for (int i = 0; i < results->instances; i++)
                solved += qpf_plan_condition(results->plan, i) == conditions->pdata[c] &&
                          results->solved[qpf_results_index(results, i, *v)];
            double ratio = qpf_ratio_to_baseline(results, *v, QPF_MEASURE_NF, (QpfSample)c).mean;
            qpf_grid_add(grid, *v == 0 || isnan(ratio) ? "%d" : "%d (%.2f)", solved, ratio);
        }
    }
    return grid;
}

QpfGrid *qpf_grid_changes(const QpfResults *results, QpfSelection shown)
{
    static const char *const ways[] = {"gained", "lost", "better solution", "worse solution"};
    QpfGrid *grid = qpf_grid_new("variant", "difference", "instances", NULL);
    for (const int *v = shown.variants; v < shown.variants + shown.count; v++) {
        for (int way = 0; way < 4; way++) {
            g_autoptr(GString) names = g_string_new(NULL);
            if (way < 2 ? !count_wins(results, way ? 0 : *v, way ? *v : 0, names)
                        : !qpf_count_different(results, *v, way == 2 ? -1 : 1, names))
                continue;
            qpf_grid_add(grid, "%s", qpf_results_variant(results, *v));
            qpf_grid_add(grid, "%s", ways[way]);
            qpf_grid_add(grid, "%s", names->str);
        }
    }
    return grid;
}

static void add_level(QpfGrid *grid, const QpfResults *results, const char *level)
{
    double runs = 0, solved = 0, logs = 0, pairs = 0;
    for (int v = 0; v < results->variants; v++) {
        if (!g_strv_contains((const char *const *)QPF_PLAN_VARIANT(results->plan, v)->levels,
                             level))
            continue;
        runs += results->instances;
        solved += qpf_count_solved(results, v);
        for (int i = 0; i < results->instances; i++) {
            double value = log(qpf_results_cost(results, i, v, QPF_MEASURE_NF) /
                               qpf_results_cost(results, i, 0, QPF_MEASURE_NF));
            logs += isnan(value) ? 0 : value;
            pairs += !isnan(value);
        }
    }
    qpf_grid_add(grid, "%s", level);
    qpf_grid_add(grid, "%.1f", 100 * solved / runs);
    qpf_grid_add_number(grid, exp(logs / pairs), 3);
}

QpfGrid *qpf_grid_factors(const QpfResults *results)
{
    QpfGrid *grid = qpf_grid_new("level", "% solved", "evaluations of f", NULL);
    g_autoptr(GHashTable) seen = g_hash_table_new(g_str_hash, g_str_equal);
    for (guint factor = 0, found = TRUE; found; factor++) {
        found = FALSE;
        for (int v = 0; v < results->variants; v++) {
            char **levels = QPF_PLAN_VARIANT(results->plan, v)->levels;
            found |= factor < g_strv_length(levels);
            if (factor < g_strv_length(levels) && g_hash_table_add(seen, levels[factor]))
                add_level(grid, results, levels[factor]);
        }
    }
    return grid;
}
