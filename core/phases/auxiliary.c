#include "core/phases/auxiliary.h"

#include <math.h>
#include <string.h>

#define ROW(self, r) (&g_array_index((self)->rows, QpfAuxiliaryRow, r))
#define VARIABLE(self, e) (&g_array_index((self)->variables, QpfAuxiliaryVariable, e))

void qpf_auxiliary_init(QpfAuxiliary *self, QpfModel *main, const QpfPoint *centre)
{
    *self = (QpfAuxiliary){.main = main,
                           .variables = g_array_new(FALSE, FALSE, sizeof(QpfAuxiliaryVariable)),
                           .rows = g_array_new(FALSE, FALSE, sizeof(QpfAuxiliaryRow))};
    self->by_source = QPF_ARENA_NEW(&self->arena, double, main->form.constraints);
    qpf_point_init(&self->probe, &main->form, &self->arena);
    qpf_point_copy(&self->probe, centre, &main->form);
}

void qpf_auxiliary_clear(QpfAuxiliary *self)
{
    qpf_problem_unref(self->problem);
    g_clear_pointer(&self->variables, g_array_unref);
    g_clear_pointer(&self->rows, g_array_unref);
    qpf_arena_clear(&self->arena);
}

int qpf_auxiliary_add_variable(QpfAuxiliary *problem, double start, double lower, double cost,
                               double curvature)
{
    problem->unsound |= !(start > lower && isfinite(start + cost + curvature));
    g_array_append_vals(problem->variables,
                        &(QpfAuxiliaryVariable){start, lower, cost, curvature, -1}, 1);
    return (int)problem->variables->len - 1;
}

void qpf_auxiliary_add_row(QpfAuxiliary *problem, int row, double weight, int variable,
                           gboolean equality)
{
    const QpfForm *form = &problem->main->form;
    problem->unsound |= row < 0 || row >= form->rows || (row >= form->general && row < form->m) ||
                        !isfinite(weight) || variable < -1 ||
                        variable >= (int)problem->variables->len;
    g_array_append_vals(problem->rows, &(QpfAuxiliaryRow){row, variable, weight, equality}, 1);
}

void qpf_auxiliary_add_square(QpfAuxiliary *problem, int row, double weight, double curvature)
{
    problem->unsound |= row < problem->main->form.m;
    int variable = qpf_auxiliary_add_variable(problem, 0, -INFINITY, 0, curvature);
    VARIABLE(problem, variable)->squared_row = (int)problem->rows->len;
    qpf_auxiliary_add_row(problem, row, weight, variable, TRUE);
    problem->has_squares = TRUE;
}

void qpf_auxiliary_stay_near(QpfAuxiliary *problem, const double *weights)
{
    int n = problem->main->form.n;
    problem->unsound |= !qpf_all_finite(n, weights);
    problem->nearness =
        memcpy(QPF_ARENA_NEW(&problem->arena, double, n), weights, n * sizeof *weights);
}

gboolean qpf_auxiliary_move_to(QpfAuxiliary *self, const double *x)
{
    qpf_evaluator_test(&self->main->ev, &self->probe, x, FALSE);
    return self->probe.has_c;
}

/* t_e, once the probe is at x. */
static double variable_at(const QpfAuxiliary *self, const double *x, int e)
{
    int r = VARIABLE(self, e)->squared_row;
    return r < 0 ? x[self->main->form.n + e]
                 : ROW(self, r)->weight * self->probe.g[ROW(self, r)->row];
}

static gboolean is_squared(const QpfAuxiliary *self, guint r)
{
    return ROW(self, r)->variable >= 0 &&
           VARIABLE(self, ROW(self, r)->variable)->squared_row == (int)r;
}

static gboolean objective(const double *x, double *f, gpointer data)
{
    QpfAuxiliary *self = data;
    int n = self->main->form.n;
    if (self->has_squares && !qpf_auxiliary_move_to(self, x))
        return FALSE;
    *f = 0;
    for (int e = 0; e < (int)self->variables->len; e++) {
        double t = variable_at(self, x, e);
        *f += t * (VARIABLE(self, e)->cost + 0.5 * VARIABLE(self, e)->curvature * t);
    }
    for (int j = 0; self->nearness && j < n; j++)
        *f += 0.5 * self->nearness[j] * pow(x[j] - self->problem->start[j], 2);
    return TRUE;
}

static gboolean gradient(const double *x, double *values, gpointer data)
{
    QpfAuxiliary *self = data;
    int n = self->main->form.n;
    if (self->has_squares && !qpf_auxiliary_move_to(self, x))
        return FALSE;
    for (int e = 0; e < (int)self->variables->len; e++)
        values[n + e] =
            VARIABLE(self, e)->cost + VARIABLE(self, e)->curvature * variable_at(self, x, e);
    for (int j = 0; self->nearness && j < n; j++)
        values[j] = self->nearness[j] * (x[j] - self->problem->start[j]);
    return TRUE;
}

static gboolean constraints(const double *x, double *c, gpointer data)
{
    QpfAuxiliary *self = data;
    if (!qpf_auxiliary_move_to(self, x))
        return FALSE;
    for (guint r = 0; r < self->rows->len; r++) {
        const QpfAuxiliaryRow *row = ROW(self, r);
        c[r] = row->weight * self->probe.g[row->row] -
               (row->variable >= 0 ? variable_at(self, x, row->variable) : 0);
    }
    return TRUE;
}

static int main_gradient(const QpfAuxiliary *self, guint r, const double **values,
                         const int **columns)
{
    return qpf_matrix_row(self->main->derivatives.jacobian.matrix,
                          self->main->form.source[ROW(self, r)->row], values, columns);
}

/* Each row is the model's, and one more entry for its t. */
static gboolean jacobian(const double *x, double *out, gpointer data)
{
    QpfAuxiliary *self = data;
    if (!qpf_auxiliary_move_to(self, x) ||
        !qpf_derivatives_jacobian(&self->main->derivatives, &self->probe))
        return FALSE;
    for (guint r = 0; r < self->rows->len; r++) {
        const QpfAuxiliaryRow *row = ROW(self, r);
        const double *values;
        const int *columns;
        int length = main_gradient(self, r, &values, &columns);
        qpf_axpy(length, row->weight * self->main->form.coefficient[row->row], values, out);
        out[length] = row->variable >= 0 ? -1 : 0;
        out += length + 1;
    }
    return TRUE;
}

static double own_curvature(const QpfAuxiliary *self, int j)
{
    int n = self->main->form.n;
    return j >= n ? VARIABLE(self, j - n)->curvature : self->nearness ? self->nearness[j] : 0;
}

/* Writes the model's part of the Hessian, and returns where a sparse one goes on. */
static double *model_hessian(QpfAuxiliary *self, const double *x, const double *weights,
                             double *out)
{
    const QpfForm *form = &self->main->form;
    memset(self->by_source, 0, form->constraints * sizeof *self->by_source);
    for (guint r = 0; r < self->rows->len; r++) {
        const QpfAuxiliaryRow *row = ROW(self, r);
        if (!is_squared(self, r))
            self->by_source[form->source[row->row]] +=
                weights[r] * row->weight * form->coefficient[row->row];
    }
    if (!qpf_auxiliary_move_to(self, x) ||
        !qpf_derivatives_hessian(&self->main->derivatives, &self->probe, 0, self->by_source))
        return NULL;
    const QpfCallbackMatrix *h = &self->main->derivatives.hessian;
    if (!self->problem->hessian_pattern.sparse) {
        qpf_matrix_expand_lower(h->matrix, out, self->problem->n);
    } else if (h->slot) {
        out = (double *)memcpy(out, h->values, h->count * sizeof *out) + h->count;
    } else {
        for (int i = 0; i < form->n; out += ++i)
            memcpy(out, h->values + (gsize)i * form->n, (i + 1) * sizeof *out);
    }
    return out;
}

/* When sparse, it is the model's values as its callback writes them, and then a diagonal. */
static gboolean hessian(const double *x, double objective_weight, const double *weights,
                        double *out, gpointer data)
{
    QpfAuxiliary *self = data;
    if (self->has_model_hessian && !(out = model_hessian(self, x, weights, out)))
        return FALSE;
    int order = self->problem->n;
    gboolean sparse = self->problem->hessian_pattern.sparse;
    for (int j = 0; j < order; j++)
        out[sparse ? (gsize)j : j * (gsize)(order + 1)] +=
            objective_weight * own_curvature(self, j);
    return TRUE;
}

typedef struct {
    GArray *rows, *columns;
} Pattern;

static Pattern pattern_new(void)
{
    return (Pattern){g_array_new(FALSE, FALSE, sizeof(int)),
                     g_array_new(FALSE, FALSE, sizeof(int))};
}

static void pattern_add(Pattern pattern, int row, int column)
{
    g_array_append_val(pattern.rows, row);
    g_array_append_val(pattern.columns, column);
}

static void pattern_hand_over(Pattern pattern, QpfProblem *problem,
                              void (*set)(QpfProblem *, int, const int *, const int *))
{
    set(problem, (int)pattern.rows->len, (const int *)pattern.rows->data,
        (const int *)pattern.columns->data);
    g_array_unref(pattern.rows);
    g_array_unref(pattern.columns);
}

static void set_jacobian_pattern(const QpfAuxiliary *self)
{
    Pattern pattern = pattern_new();
    for (guint r = 0; r < self->rows->len; r++) {
        const double *values;
        const int *columns;
        int length = main_gradient(self, r, &values, &columns);
        for (int p = 0; p < length; p++)
            pattern_add(pattern, (int)r, columns ? columns[p] : p);
        pattern_add(pattern, (int)r, self->main->form.n + MAX(ROW(self, r)->variable, 0));
    }
    pattern_hand_over(pattern, self->problem, qpf_problem_set_jacobian_pattern);
}

static void set_hessian_pattern(const QpfAuxiliary *self)
{
    const QpfProblem *inner = self->main->form.problem;
    Pattern pattern = pattern_new();
    for (int k = 0; self->has_model_hessian && k < inner->hessian_pattern.count; k++)
        pattern_add(pattern, inner->hessian_pattern.rows[k], inner->hessian_pattern.columns[k]);
    for (int i = 0; self->has_model_hessian && !inner->hessian_pattern.sparse && i < inner->n; i++)
        for (int j = 0; j <= i; j++)
            pattern_add(pattern, i, j);
    for (int j = 0; j < self->problem->n; j++)
        pattern_add(pattern, j, j);
    pattern_hand_over(pattern, self->problem, qpf_problem_set_hessian_pattern);
}

gboolean qpf_auxiliary_finish(QpfAuxiliary *self, gboolean with_hessian)
{
    const QpfForm *form = &self->main->form;
    int n = form->n, added = (int)self->variables->len, count = (int)self->rows->len;
    if (self->unsound || added == 0)
        return FALSE;
    QpfProblem *problem = self->problem = qpf_problem_new(form->problem->name, n + added, count);
    if (problem->mistake)
        return TRUE;
    qpf_problem_set_data(problem, self, NULL);
    qpf_problem_set_objective(problem, objective, gradient);
    qpf_problem_set_constraints(problem, constraints, jacobian);
    self->has_model_hessian = with_hessian;
    with_hessian |= self->has_squares;
    qpf_problem_set_hessian(problem, with_hessian ? hessian : NULL);
    /* A dense matrix stays dense, unless there are many variables t. */
    if (form->problem->jacobian_pattern.sparse || added > 1)
        set_jacobian_pattern(self);
    if (with_hessian &&
        (form->problem->hessian_pattern.sparse || added > 1 || !self->has_model_hessian))
        set_hessian_pattern(self);

    for (int r = 0; r < count; r++)
        problem->lower[r] = ROW(self, r)->equality ? 0 : -INFINITY;
    for (int j = 0; j < n + added; j++) {
        problem->lower[count + j] = j < n ? qpf_form_lower(form, j) : VARIABLE(self, j - n)->lower;
        problem->upper[count + j] = j < n ? qpf_form_upper(form, j) : INFINITY;
        problem->start[j] = j < n ? self->probe.x[j] : VARIABLE(self, j - n)->start;
    }
    return TRUE;
}

int qpf_auxiliary_main_row(const QpfAuxiliary *self, const QpfForm *form, int row)
{
    if (row < 0)
        return -1;
    if (form->source[row] < form->constraints)
        return ROW(self, form->source[row])->row;
    int bound = self->main->form.general + row - form->general;
    return bound < self->main->form.m ? bound : -1;
}

void qpf_auxiliary_to_main_rows(const QpfAuxiliary *self, const QpfForm *form, const double *in,
                                gboolean weighted, double *out)
{
    memset(out, 0, self->main->form.rows * sizeof *out);
    for (int i = 0; i < form->rows; i++) {
        int row = qpf_auxiliary_main_row(self, form, i), r = form->source[i];
        if (row >= 0)
            out[row] += in[i] * (weighted && r < form->constraints ? ROW(self, r)->weight : 1);
    }
}
