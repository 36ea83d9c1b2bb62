#include "core/certificate/inside.h"

/* Times tol, and relative to a row's terms: how far outside the point may be, and how far inside it
 * is put. */
static const double OUTSIDE = 0.1, MARGIN = 1e-6;

static const double HELD = 1e10; /* the weight of a row in the projection, beside 1 for a move */

enum {
    MAX_PROJECTIONS = 8
};

static double margin(const QpfCandidate *c, int i)
{
    const QpfForm *form = &c->model->form;
    return fmax(MARGIN * c->tol, QPF_ROUNDING) *
               (qpf_candidate_terms(c, i) + fabs(form->coefficient[i] * form->limit[i])) +
           DBL_MIN;
}

/* Moves the point to x within the bounds, with G and J. */
static gboolean visit(const QpfCandidate *c, QpfPoint *point, const double *x)
{
    const QpfForm *form = &c->model->form;
    memmove(point->x, x, form->n * sizeof *x);
    point->tested = FALSE;
    for (int i = form->general; i < form->m; i++) {
        int j = form->source[i] - form->constraints;
        double room =
            fmin(margin(c, i), 0.25 * (qpf_form_upper(form, j) - qpf_form_lower(form, j)));
        if (form->coefficient[i] * (point->x[j] - form->limit[i]) > -room)
            point->x[j] = form->limit[i] - form->coefficient[i] * room;
    }
    qpf_evaluator_test(&c->model->ev, point, point->x, FALSE);
    return point->has_c && qpf_model_measure_sizes(c->model, point);
}

static void require_near(const QpfCandidate *c, const double *x, QpfVerdict *verdict)
{
    const QpfForm *form = &c->model->form;
    for (int i = 0; i < form->m; i++) {
        QpfRowGradient row;
        qpf_row_gradient(&row, form, c->model->derivatives.jacobian.matrix, i);
        double terms = 0, scale = fabs(qpf_form_row_scale(form, i));
        for (int p = 0; p < row.length; p++) {
            int j = qpf_row_gradient_column(&row, p);
            terms += fabs(row.values[p]) * fmax(fabs(x[j]), qpf_recorded_size(form, j));
        }
        double g = row.variable < 0 ? c->point->g[i]
                                    : form->coefficient[i] * (x[row.variable] - form->limit[i]);
        qpf_verdict_require(verdict, c->tol, QPF_CONDITION_FEASIBILITY, i, g,
                            c->tol * fmin(OUTSIDE * terms, fmax(scale, fabs(form->limit[i]))));
    }
}

/* Least squares, so that dependent rows do no harm. Each round aims twice as far inside. */
static gboolean project(const QpfCandidate *c, QpfPoint *point, const double *x,
                        const QpfNewtonSystem *system)
{
    const QpfForm *form = &c->model->form;
    gsize n = form->n, rows = form->rows;
    g_autofree double *work = g_new0(double, n + 4 * rows);
    double *weights = work + n + 2 * rows, *bottom = weights + rows;
    const QpfSolution move = {work, work + n, work + n + rows};
    for (int round = 0; round < MAX_PROJECTIONS; round++) {
        for (int j = 0; j < form->n; j++)
            move.d[j] = qpf_form_is_fixed(form, j) ? 0 : x[j] - point->x[j];
        qpf_form_apply(form, c->model->derivatives.jacobian.matrix, move.d, move.change);
        gboolean lacks = FALSE;
        for (int i = 0; i < form->rows; i++) {
            QpfRowGradient row;
            qpf_row_gradient(&row, form, c->model->derivatives.jacobian.matrix, i);
            double least = margin(c, i), square = qpf_dot(row.length, row.values, row.values),
                   target = i < form->m ? fmin(0, -ldexp(2 * least, round) - point->g[i])
                                        : move.change[i];
            if (square > 0 && (i >= form->m || target < 0))
                weights[i] = HELD / square;
            bottom[i] = weights[i] * target;
            lacks |= i < form->m ? square > 0 && -point->g[i] < 0.5 * least
                                 : round == 0 && fabs(target) > least;
        }
        if (!lacks)
            break;
        if (!system->factorise(system->data, weights, 1))
            return FALSE;
        system->solve(system->data, NULL, bottom, &move);
        qpf_axpy(form->n, 1, point->x, move.d);
        if (!visit(c, point, move.d))
            return FALSE;
    }
    for (int j = 0; j < form->n; j++)
        if (fabs(point->x[j] - x[j]) > c->tol * fmax(1, fabs(x[j])) && !qpf_form_is_fixed(form, j))
            return FALSE;
    return qpf_point_is_inside(point);
}

QpfVerdict qpf_move_inside(const QpfCandidate *c, QpfPoint *point, const double *x,
                           const QpfNewtonSystem *system)
{
    QpfForm *form = &c->model->form;
    QpfVerdict verdict = {0}, undefined = {QPF_CONDITION_FEASIBILITY, -1, .error = INFINITY};
    if (!visit(c, point, x))
        return undefined;
    require_near(c, x, &verdict);
    if (verdict.failed || project(c, point, x, system))
        return verdict;
    /* There is no interior near. */
    if (!visit(c, point, x))
        return undefined;
    for (int i = 0; i < form->general; i++)
        if (-point->g[i] < margin(c, i))
            qpf_form_widen(form, i, point->g[i] + margin(c, i));
    qpf_point_refresh(point, form);
    return verdict;
}
