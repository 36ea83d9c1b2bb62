/* NLopt's SLSQP. It has no KKT test, so the tolerance is put on the change in f. */
#include "peers.h"

#include <math.h>
#include <nlopt.h>
#include <string.h>

/* Rows sign × (c[source] − limit), as NLopt wants them. */
typedef struct {
    const QpfProblem *problem;
    int count;
    int *source;
    double *sign, *limit;
    double *c, *jacobian, *entries;
} Rows;

static double objective(unsigned n, const double *x, double *gradient, void *data)
{
    const QpfProblem *p = data;
    double f = 0;
    if (gradient)
        memset(gradient, 0, n * sizeof *gradient);
    if (p->objective &&
        (!p->objective(x, &f, p->data) || (gradient && !p->gradient(x, gradient, p->data))))
        return NAN;
    return f;
}

static void dense_jacobian(const Rows *rows, const double *x)
{
    const QpfProblem *p = rows->problem;
    const QpfPattern *pattern = &p->jacobian_pattern;
    memset(rows->jacobian, 0, ((gsize)p->m * p->n + pattern->count) * sizeof(double));
    p->jacobian(x, pattern->sparse ? rows->entries : rows->jacobian, p->data);
    for (int k = 0; k < pattern->count; k++)
        rows->jacobian[(gsize)pattern->rows[k] * p->n + pattern->columns[k]] += rows->entries[k];
}

static void constraints(unsigned count, double *values, unsigned n, const double *x,
                        double *gradients, void *data)
{
    const Rows *rows = data;
    rows->problem->constraints(x, rows->c, rows->problem->data);
    if (gradients)
        dense_jacobian(rows, x);
    for (gsize i = 0; i < count; i++) {
        values[i] = rows->sign[i] * (rows->c[rows->source[i]] - rows->limit[i]);
        for (gsize j = 0; gradients && j < n; j++)
            gradients[i * n + j] = rows->sign[i] * rows->jacobian[(gsize)rows->source[i] * n + j];
    }
}

static void add_row(Rows *rows, int source, double sign, double limit)
{
    rows->source[rows->count] = source;
    rows->sign[rows->count] = sign;
    rows->limit[rows->count] = limit;
    rows->count += isfinite(limit) != 0;
}

void qpf_peer_slsqp(QpfProblem *p, const QpfOptions *options, double tol, QpfAnswer *answer)
{
    (void)options;
    gsize m = p->m, room = 2 * m + 1;
    g_autofree int *sources = g_new(int, 2 * room);
    g_autofree double *work = g_new(double, 5 * room + m + m * p->n + p->jacobian_pattern.count);
    double *tolerances = work + 4 * room, *c = tolerances + room;
    Rows rows[2];
    for (gsize k = 0; k < 2; k++)
        rows[k] =
            (Rows){p, 0,     sources + k * room, work + 2 * k * room, work + (2 * k + 1) * room,
                   c, c + m, c + m + m * p->n};
    for (gsize i = 0; i < room; i++)
        tolerances[i] = 0.1 * tol;
    for (int i = 0; i < p->m; i++) {
        gboolean equal = p->lower[i] == p->upper[i];
        add_row(&rows[equal], i, 1, p->upper[i]);
        if (!equal)
            add_row(&rows[0], i, -1, p->lower[i]);
    }
    for (int j = 0; j < p->n; j++)
        answer->x[j] = CLAMP(p->start[j], p->lower[m + j], p->upper[m + j]);

    nlopt_opt nlopt = nlopt_create(NLOPT_LD_SLSQP, p->n);
    (p->maximise ? nlopt_set_max_objective : nlopt_set_min_objective)(nlopt, objective, p);
    nlopt_set_lower_bounds(nlopt, p->lower + m);
    nlopt_set_upper_bounds(nlopt, p->upper + m);
    nlopt_add_inequality_mconstraint(nlopt, rows[0].count, constraints, &rows[0], tolerances);
    nlopt_add_equality_mconstraint(nlopt, rows[1].count, constraints, &rows[1], tolerances);
    nlopt_set_ftol_rel(nlopt, 0.01 * tol);
    nlopt_set_ftol_abs(nlopt, 0.01 * tol);
    nlopt_set_maxeval(nlopt, 3000);
    double f;
    nlopt_optimize(nlopt, answer->x, &f);
    answer->iterations = NAN;
    nlopt_destroy(nlopt);
}
