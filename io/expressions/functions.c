#include "io/expressions/functions.h"

#include "core/base/lock.h"
#include "core/model/problem.h"
#include "io/expressions/hessian.h"
#include "io/expressions/kernel.h"

#include <string.h>

typedef struct {
    pthread_mutex_t lock; /* solvers may share the problem */
    int threads;
    QpfImports *imports;
    QpfTerms terms;
    QpfTotals totals;
    QpfHessianPlan plan;
    double *values, *adjoints; /* by slot */
    double *partials, *scratch;
    QpfStage done[QPF_GROUPS]; /* at the variables in `values` */
    gboolean has_totals[QPF_GROUPS];
    double *constant_hessian; /* of f, in a quadratic programme, once it has been found */
    gboolean is_quadratic;
} Functions;

static void functions_free(gpointer data)
{
    Functions *self = data;
    qpf_hessian_plan_clear(&self->plan);
    qpf_totals_clear(&self->totals);
    qpf_terms_clear(&self->terms);
    qpf_imports_free(self->imports);
    g_free(self->constant_hessian);
    pthread_mutex_destroy(&self->lock);
    g_free(self);
}

static void move_to(Functions *self, const double *x)
{
    if (memcmp(self->values, x, self->terms.n * sizeof *x) == 0)
        return;
    memcpy(self->values, x, self->terms.n * sizeof *x);
    for (int group = 0; group < QPF_GROUPS; group++) {
        self->done[group] = QPF_STAGE_CONSTANTS;
        self->has_totals[group] = FALSE;
    }
}

static const QpfBatch *run(const Functions *self, int b, QpfStage stage)
{
    qpf_batch_run(self->terms.batches[b], stage, self->values, self->scratch,
                  g_atomic_int_get(&self->threads));
    return self->terms.batches[b];
}

/* out[places] += coefficient × column. */
static void scatter(const QpfBatch *batch, int column, const int *places, double *out)
{
    const double *coefficients = batch->columns, *results = qpf_batch_column(batch, column);
    for (int e = 0; e < batch->count; e++)
        out[places[e]] += coefficients[e] * results[e];
}

/* The same for the values, where long runs of elements belong to one sum. */
static void add_to_sums(const QpfBatch *batch, double *values)
{
    const double *coefficients = batch->columns, *results = qpf_batch_column(batch, batch->value);
    if (batch->indices[0] != batch->indices[batch->count - 1]) {
        scatter(batch, batch->value, batch->indices, values);
        return;
    }
    double sums[4] = {0};
    int e = 0;
    for (; e + 4 <= batch->count; e += 4)
        for (int k = 0; k < 4; k++)
            sums[k] += coefficients[e + k] * results[e + k];
    for (; e < batch->count; e++)
        sums[0] += coefficients[e] * results[e];
    values[batch->indices[0]] += (sums[0] + sums[1]) + (sums[2] + sums[3]);
}

static void find_values(const Functions *self, QpfGroup group)
{
    const QpfTerms *terms = &self->terms;
    for (int k = terms->group_starts[group]; k < terms->group_starts[group + 1]; k++) {
        double sums[2] = {0};
        int p = terms->direct.starts[k], end = terms->direct.starts[k + 1];
        for (; p + 2 <= end; p += 2)
            for (int i = 0; i < 2; i++)
                sums[i] += terms->linear[p + i] * self->values[terms->direct.columns[p + i]];
        if (p < end)
            sums[0] += terms->linear[p] * self->values[terms->direct.columns[p]];
        self->values[terms->slot_of[k]] = sums[0] + sums[1] + terms->constants[k];
    }
    for (int b = terms->batch_starts[group]; b < terms->batch_starts[group + 1]; b++)
        add_to_sums(run(self, b, QPF_STAGE_VALUES), self->values);
}

static void find_partials(const Functions *self, QpfGroup group)
{
    const QpfTerms *terms = &self->terms;
    if (terms->batch_starts[group] == terms->batch_starts[group + 1])
        return;
    int from = terms->group_starts[group], to = terms->group_starts[group + 1];
    const int *direct = terms->direct.starts, *edges = terms->edges.starts;
    memcpy(self->partials + direct[from], terms->linear + direct[from],
           (direct[to] - direct[from]) * sizeof(double));
    memset(self->partials + direct[terms->functions] + edges[from], 0,
           (edges[to] - edges[from]) * sizeof(double));
    for (int b = terms->batch_starts[group]; b < terms->batch_starts[group + 1]; b++) {
        const QpfBatch *batch = run(self, b, QPF_STAGE_FIRST);
        for (const QpfDerivative *d = batch->first; d < batch->first + batch->first_count; d++)
            scatter(batch, d->column, qpf_batch_places(batch, d->p), self->partials);
    }
}

/* Brings a group, and what it shares with the other, as far as `stage`. */
static void advance(Functions *self, QpfGroup own, QpfStage stage, gboolean with_totals)
{
    const QpfGroup groups[] = {QPF_FOR_BOTH, own};
    for (gsize k = 0; k < G_N_ELEMENTS(groups); k++) {
        QpfGroup group = groups[k];
        while (self->done[group] < stage)
            (++self->done[group] == QPF_STAGE_VALUES ? find_values : find_partials)(self, group);
        if (with_totals && !self->has_totals[group])
            qpf_totals_find(&self->totals, group, self->partials);
        self->has_totals[group] |= with_totals;
    }
}

/* Passes each function's adjoint on to its intermediates, from the last function to the first. */
static void sweep_back(const Functions *self, double objective_weight, const double *weights)
{
    const QpfTerms *terms = &self->terms;
    const double *by_edge = self->partials + terms->direct.starts[terms->functions];
    for (int k = 0; k < terms->first_row; k++)
        self->adjoints[terms->slot_of[k]] = 0;
    for (int k = terms->group_starts[QPF_FOR_OBJECTIVE]; k < terms->functions; k++)
        self->adjoints[terms->slot_of[k]] = k + 1 < terms->functions ? 0 : objective_weight;
    if (weights)
        memcpy(self->adjoints + terms->slot_of[terms->first_row], weights,
               terms->m * sizeof *weights);
    for (int k = terms->functions - 1; k >= 0 && terms->edges.starts[k + 1] > 0; k--) {
        if (!weights && k >= terms->group_starts[QPF_FOR_ROWS] &&
            k < terms->group_starts[QPF_FOR_OBJECTIVE])
            continue;
        double adjoint = self->adjoints[terms->slot_of[k]];
        for (int e = terms->edges.starts[k]; e < terms->edges.starts[k + 1] && adjoint != 0; e++)
            self->adjoints[terms->edges.columns[e]] += adjoint * by_edge[e];
    }
}

static gboolean objective(const double *x, double *f, gpointer data)
{
    Functions *self = data;
    QPF_LOCK(&self->lock);
    move_to(self, x);
    advance(self, QPF_FOR_OBJECTIVE, QPF_STAGE_VALUES, FALSE);
    return isfinite(*f = self->values[self->terms.slot_of[self->terms.functions - 1]]);
}

static gboolean gradient(const double *x, double *values, gpointer data)
{
    Functions *self = data;
    const QpfTerms *terms = &self->terms;
    QPF_LOCK(&self->lock);
    move_to(self, x);
    advance(self, QPF_FOR_OBJECTIVE, QPF_STAGE_FIRST, FALSE);
    sweep_back(self, 1, NULL);
    memset(values, 0, terms->n * sizeof *values);
    for (int group = QPF_FOR_BOTH; group < QPF_GROUPS; group += QPF_FOR_OBJECTIVE) {
        for (int k = terms->group_starts[group]; k < terms->group_starts[group + 1]; k++) {
            double adjoint = self->adjoints[terms->slot_of[k]];
            if (adjoint == 0 && terms->has_branches)
                continue;
            for (int p = terms->direct.starts[k]; p < terms->direct.starts[k + 1]; p++)
                values[terms->direct.columns[p]] += adjoint * self->partials[p];
        }
    }
    return isfinite(self->values[terms->slot_of[terms->functions - 1]]);
}

/* An undefined row is NaN or infinite, by which the solver names it. */
static gboolean constraints(const double *x, double *values, gpointer data)
{
    Functions *self = data;
    QPF_LOCK(&self->lock);
    move_to(self, x);
    advance(self, QPF_FOR_ROWS, QPF_STAGE_VALUES, FALSE);
    memcpy(values, self->values + self->terms.slot_of[self->terms.first_row],
           self->terms.m * sizeof *values);
    return TRUE;
}

static gboolean jacobian(const double *x, double *values, gpointer data)
{
    Functions *self = data;
    const QpfTerms *terms = &self->terms;
    const int *starts = terms->direct.starts + terms->first_row;
    QPF_LOCK(&self->lock);
    move_to(self, x);
    if (terms->batch_starts[QPF_FOR_OBJECTIVE] > 0)
        advance(self, QPF_FOR_ROWS, QPF_STAGE_FIRST, TRUE);
    memcpy(values, self->partials + starts[0], (starts[terms->m] - starts[0]) * sizeof *values);
    qpf_totals_complete_rows(&self->totals, self->partials, values);
    return TRUE;
}

/* An element whose weight is 0 may be undefined. */
static void add_second_derivatives(const Functions *self, const QpfBatch *batch, double *out)
{
    double weights[QPF_BLOCK];
    for (int from = 0; from < batch->count; from += QPF_BLOCK) {
        int count = MIN(QPF_BLOCK, batch->count - from);
        for (int e = 0; e < count; e++)
            weights[e] = batch->columns[from + e] * self->adjoints[batch->indices[from + e]];
        for (int k = 0; k < batch->second_count; k++) {
            const double *results = qpf_batch_column(batch, batch->second[k].column) + from;
            const int *places = batch->second_places + (gsize)k * batch->count + from;
            for (int e = 0; e < count; e++)
                out[places[e]] += weights[e] != 0 ? weights[e] * results[e] : 0;
        }
    }
}

static void find_hessian(Functions *self, double objective_weight, const double *weights,
                         double *values)
{
    const QpfTerms *terms = &self->terms;
    const QpfHessianPlan *plan = &self->plan;
    if (terms->batch_starts[QPF_FOR_OBJECTIVE] > 0)
        advance(self, QPF_FOR_ROWS, QPF_STAGE_FIRST, TRUE);
    if (objective_weight != 0)
        advance(self, QPF_FOR_OBJECTIVE, QPF_STAGE_FIRST, TRUE);
    sweep_back(self, objective_weight, weights);
    double *out = plan->mixed > 0 ? plan->weights : values;
    memset(out, 0, ((gsize)plan->direct + plan->mixed) * sizeof *out);
    for (int b = 0; b < terms->batch_starts[objective_weight != 0 ? QPF_GROUPS : QPF_FOR_OBJECTIVE];
         b++)
        if (terms->batches[b]->second_count > 0)
            add_second_derivatives(self, run(self, b, QPF_STAGE_SECOND), out);
    if (plan->mixed > 0)
        qpf_hessian_multiply(plan, values);
}

static gboolean hessian(const double *x, double objective_weight, const double *weights,
                        double *values, gpointer data)
{
    Functions *self = data;
    gsize count = self->plan.rows->len;
    QPF_LOCK(&self->lock);
    move_to(self, x);
    if (self->is_quadratic && !self->constant_hessian && objective_weight != 0)
        find_hessian(self, 1, weights, self->constant_hessian = g_new(double, count + 1));
    if (!self->constant_hessian)
        find_hessian(self, objective_weight, weights, values);
    for (gsize k = 0; k < count && self->constant_hessian; k++)
        values[k] = objective_weight * self->constant_hessian[k];
    return TRUE;
}

static gboolean is_quadratic(const QpfTerms *terms)
{
    int slot = terms->slot_of[terms->functions - 1];
    for (int b = 0; b < terms->batch_starts[QPF_GROUPS]; b++) {
        const QpfBatch *batch = terms->batches[b];
        if (!batch->is_linear && !(batch->is_quadratic && batch->indices[0] == slot))
            return FALSE;
    }
    return TRUE;
}

static void describe_rows(QpfProblem *problem, const QpfTerms *terms, const QpfGraph *graph)
{
    const int *starts = terms->direct.starts + terms->first_row;
    g_autofree int *rows = g_new(int, starts[terms->m] - starts[0] + 1);
    g_autofree double *constants = g_new(double, terms->m + 1);
    gboolean any = FALSE;
    for (int i = 0; i < terms->m; i++) {
        for (int p = starts[i]; p < starts[i + 1]; p++)
            rows[p - starts[0]] = i;
        QpfOperand root = *qpf_graph_root(graph, graph->first_row + i);
        constants[i] = root.ref == QPF_CONSTANT && isfinite(root.value) ? root.value : NAN;
        any |= !isnan(constants[i]);
    }
    qpf_problem_set_constraints(problem, constraints, jacobian);
    qpf_problem_set_jacobian_pattern(problem, starts[terms->m] - starts[0], rows,
                                     terms->direct.columns + starts[0]);
    if (any)
        qpf_problem_set_linear_rows(problem, constants, terms->linear + starts[0]);
}

gboolean qpf_functions_attach(QpfProblem *problem, QpfGraph *graph, gboolean has_objective,
                              QpfImports *imports, GError **error)
{
    Functions *self = g_new0(Functions, 1);
    QpfTerms *terms = &self->terms;
    pthread_mutex_init(&self->lock, NULL);
    self->imports = imports;
    qpf_problem_set_data(problem, self, functions_free);
    problem->threads = &self->threads;
    if (!qpf_terms_init(terms, graph, error) ||
        !qpf_totals_init(&self->totals, terms, &graph->deadline, error))
        return FALSE;
    gsize direct = terms->direct.starts[terms->functions];
    self->values = QPF_ARENA_NEW(&terms->arena, double, terms->slots);
    self->adjoints = QPF_ARENA_NEW(&terms->arena, double, terms->slots);
    self->scratch = QPF_ARENA_NEW(&terms->arena, double, (gsize)terms->temporaries *QPF_BLOCK + 1);
    self->partials =
        QPF_ARENA_NEW(&terms->arena, double, direct + terms->edges.starts[terms->functions] + 1);
    memcpy(self->partials, terms->linear, direct * sizeof *self->partials);
    for (int b = 0; b < terms->batch_starts[QPF_GROUPS]; b++)
        run(self, b, QPF_STAGE_CONSTANTS);
    self->is_quadratic = is_quadratic(terms);
    if (has_objective)
        qpf_problem_set_objective(problem, objective, gradient);
    describe_rows(problem, terms, graph);
    if (qpf_hessian_plan_init(&self->plan, &self->totals, &graph->deadline)) {
        qpf_problem_set_hessian_pattern(problem, (int)self->plan.rows->len,
                                        (const int *)self->plan.rows->data,
                                        (const int *)self->plan.columns->data);
        qpf_problem_set_hessian(problem, hessian);
    }
    return !graph->deadline.passed;
}
