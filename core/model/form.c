#include "core/model/form.h"

#include "core/base/text.h"

#include <math.h>
#include <string.h>

static void set_row(QpfForm *form, int row, int source, double sign)
{
    form->source[row] = source;
    form->coefficient[row] = sign;
    form->limit[row] = (sign > 0 ? form->problem->upper : form->problem->lower)[source];
}

/* Each part of the rows is in the order of its sources, so the columns are a merge of the parts. */
static void number_columns(QpfForm *form)
{
    int slacks_from = form->m, next[] = {0, form->m, 0}, column = 0;
    while (slacks_from > form->general &&
           form->source[slacks_from - 1] >= form->constraints + form->own)
        slacks_from--;
    const int end[] = {slacks_from, form->rows, form->m};
    next[2] = slacks_from;
    for (int s = 0, slack = 0; s < form->constraints + form->own; s++) {
        if (form->own + slack < form->n && form->problem->slack_row[slack] == s) {
            form->column[next[1]] = -1;
            form->slack_equality[slack++] = next[1]++;
        }
        for (gsize part = 0; part < G_N_ELEMENTS(next); part++)
            while (next[part] < end[part] && qpf_form_user_source(form, next[part]) == s)
                form->column[next[part]++] = column++;
    }
}

void qpf_form_init(QpfForm *form, const QpfProblem *problem, QpfArena *arena)
{
    *form = (QpfForm){.problem = problem,
                      .n = problem->n,
                      .own = problem->plain ? problem->plain->n : problem->n,
                      .constraints = problem->m,
                      .objective_scale = problem->maximise ? -1 : 1};
    const double *lower = problem->lower, *upper = problem->upper;
    int sources = problem->m + problem->n, equalities = 0, fixed = 0;
    for (int s = 0; s < sources; s++) {
        gboolean equal = lower[s] == upper[s];
        form->m += equal ? 0 : (lower[s] > -INFINITY) + (upper[s] < INFINITY);
        equalities += equal && s < problem->m;
        fixed += equal && s >= problem->m;
        form->general = s < problem->m ? form->m : form->general;
    }
    form->rows = form->m + equalities;
    form->source = QPF_ARENA_NEW(arena, int, form->rows);
    form->column = QPF_ARENA_NEW(arena, int, form->rows);
    form->coefficient = QPF_ARENA_NEW(arena, double, form->rows);
    form->limit = QPF_ARENA_NEW(arena, double, form->rows);
    form->slack_equality = QPF_ARENA_NEW(arena, int, form->n - form->own);
    form->fixed = QPF_ARENA_NEW(arena, int, fixed);
    form->unit = QPF_ARENA_NEW(arena, double, form->n);
    for (int j = 0; j < form->n; j++)
        form->unit[j] = 1;
    form->z = QPF_ARENA_NEW(arena, double, sources);

    for (int s = 0, inequality = 0, equality = form->m; s < sources; s++) {
        if (lower[s] == upper[s] && s < problem->m)
            set_row(form, equality++, s, 1);
        else if (lower[s] == upper[s])
            form->fixed[form->fixed_count++] = s - problem->m;
        if (lower[s] < upper[s] && lower[s] > -INFINITY)
            set_row(form, inequality++, s, -1);
        if (lower[s] < upper[s] && upper[s] < INFINITY)
            set_row(form, inequality++, s, 1);
    }
    number_columns(form);
}

static double given_limit(const QpfForm *form, int row)
{
    const QpfProblem *problem = form->problem;
    return (form->coefficient[row] > 0 ? problem->upper : problem->lower)[form->source[row]];
}

void qpf_form_apply_units(QpfForm *form)
{
    form->has_units = FALSE;
    for (int j = 0; j < form->n; j++)
        form->has_units |= form->unit[j] != 1;
    for (int i = form->general; i < form->m; i++)
        form->limit[i] = given_limit(form, i) / form->unit[form->source[i] - form->constraints];
}

void qpf_form_to_user(const QpfForm *form, const double *x, double *out)
{
    for (int j = 0; j < form->n; j++)
        out[j] = x[j] * form->unit[j];
}

void qpf_form_widen(QpfForm *form, int row, double amount)
{
    double limit = given_limit(form, row);
    form->limit[row] = limit + copysign(amount, form->coefficient[row]);
    form->widening = fmax(form->widening, amount / fmax(1, fabs(limit)));
}

gboolean qpf_form_is_widened(const QpfForm *form, int row)
{
    return form->limit[row] != given_limit(form, row);
}

void qpf_form_by_source(const QpfForm *form, const double *multipliers, double *out)
{
    memset(out, 0, (form->constraints + form->n) * sizeof *out);
    for (int i = 0; i < form->rows; i++)
        out[form->source[i]] += form->coefficient[i] * multipliers[i];
}

void qpf_form_add_gradients(const QpfForm *form, const QpfMatrix *jacobian,
                            const double *multipliers, double *out)
{
    qpf_form_by_source(form, multipliers, form->z);
    qpf_matrix_add_transposed(jacobian, form->z, out);
    qpf_axpy(form->n, 1, form->z + form->constraints, out);
}

void qpf_form_apply(const QpfForm *form, const QpfMatrix *jacobian, const double *d, double *out)
{
    qpf_matrix_apply(jacobian, d, form->z);
    memcpy(form->z + form->constraints, d, form->n * sizeof *d);
    for (int i = 0; i < form->rows; i++)
        out[i] = form->coefficient[i] * form->z[form->source[i]];
}

/* For a slack's bound, its side of the constraint; for its equality, the side that is violated, or
 * else b. */
static double user_limit(const QpfForm *form, const double *c, int row, double *sign)
{
    const QpfProblem *plain = form->problem->plain ? form->problem->plain : form->problem;
    int source = qpf_form_user_source(form, row);
    double lower = plain->lower[source], upper = plain->upper[source];
    gboolean at_upper = form->coefficient[row] > 0;
    if (form->column[row] < 0)
        at_upper = c && (c[source] > upper || c[source] < lower) ? c[source] > upper
                                                                 : form->limit[row] == upper;
    *sign = lower == upper ? 0 : at_upper ? 1 : -1;
    return at_upper ? upper : lower;
}

double qpf_form_violation(const QpfForm *form, const double *c, int row)
{
    if (row >= form->general && row < form->m)
        return 0;
    double sign, limit = user_limit(form, c, row, &sign);
    double excess = (c[form->source[row]] - limit) / MAX(1, fabs(limit));
    return sign == 0 ? fabs(excess) : fmax(0, sign * excess);
}

double qpf_form_worst_violation(const QpfForm *form, const double *c)
{
    double worst = 0;
    for (int i = 0; i < form->rows; i++)
        worst = fmax(worst, qpf_form_violation(form, c, i));
    return worst;
}

double qpf_form_scaled_violation(const QpfForm *form, const double *g, int row)
{
    double excess = row >= form->m ? fabs(g[row]) : MAX(g[row], 0);
    return excess / MAX(1, fabs(form->coefficient[row] * form->limit[row]));
}

char *qpf_form_row_name(const QpfForm *form, const double *c, int row)
{
    double sign, limit = user_limit(form, c, row, &sign);
    return g_strdup_printf("%s %s %s", QPF_SOURCE_NAME(form->problem, form->source[row]),
                           sign == 0  ? "="
                           : sign > 0 ? "<="
                                      : ">=",
                           QPF_NUMBER(limit, 6));
}
