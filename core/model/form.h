/* A problem in standard form. Each finite limit becomes a row
 *
 *     g_i = coefficient_i × (z[source_i] − limit_i),   z = (c(x), x),
 *
 * so that a range shares one row of the Jacobian and a bound has none. The rows are the general
 * inequalities, the bounds, then the equalities. A fixed variable has no row; its derivatives are
 * hidden, so that no step moves it. Here x and its bounds are the user's, divided by `unit`.
 * In slack form, an equality's z also has its slack subtracted. */
#ifndef CORE_MODEL_FORM_H
#define CORE_MODEL_FORM_H

#include "core/base/arena.h"
#include "core/model/problem.h"

#include <qpfree/matrix.h>

typedef struct {
    const QpfProblem *problem;
    int n, constraints;
    int own;              /* variables that are the user's; the slacks follow them */
    int *slack_equality;  /* the row of each slack's equality */
    int general, m, rows; /* where the bounds start, where the equalities start, and the end */
    int *source;
    double *coefficient; /* the sign of the side, times the scale */
    double *limit;
    int *column; /* of each row in a trace: the model's order, then the bounds. A slack's bounds
                    stand for its constraint, and its equality has −1 */
    double objective_scale; /* negative when maximising */
    double *unit;           /* of each variable: a power of two */
    gboolean has_units;     /* some unit is not 1 */
    double widening;        /* the most that a limit has been moved, relative to limits above 1 */
    int fixed_count;
    int *fixed;
    double *z; /* workspace of form.c */
} QpfForm;

void qpf_form_init(QpfForm *form, const QpfProblem *problem, QpfArena *arena);

static inline gboolean qpf_form_is_fixed(const QpfForm *form, int variable)
{
    int source = form->constraints + variable;
    return form->problem->lower[source] == form->problem->upper[source];
}

static inline double qpf_form_lower(const QpfForm *form, int variable)
{
    return form->problem->lower[form->constraints + variable] / form->unit[variable];
}

static inline double qpf_form_upper(const QpfForm *form, int variable)
{
    return form->problem->upper[form->constraints + variable] / form->unit[variable];
}

/* g_i is this times the user's constraint or variable, less its limit. */
static inline double qpf_form_row_scale(const QpfForm *form, int row)
{
    int variable = form->source[row] - form->constraints;
    return variable < 0 ? form->coefficient[row] : form->coefficient[row] / form->unit[variable];
}

/* The user's constraint or variable that a row stands for. */
static inline int qpf_form_user_source(const QpfForm *form, int row)
{
    int slack = form->source[row] - form->constraints - form->own;
    return slack < 0 ? form->source[row] : form->problem->slack_row[slack];
}

/* How many columns the rows have in a trace. */
static inline int qpf_form_columns(const QpfForm *form)
{
    return form->rows - (form->n - form->own);
}

/* Row i, or the first equality if that is the first bound. */
static inline int qpf_form_skip_bounds(const QpfForm *form, int i)
{
    return i == form->general ? form->m : i;
}

/* Brings the bounds' rows into line with `unit`, after it has been changed. */
void qpf_form_apply_units(QpfForm *form);

/* Writes a point or a direction in the user's units. */
void qpf_form_to_user(const QpfForm *form, const double *x, double *out);

/* Moves the limit of a general inequality outward by `amount`, in the user's units. */
void qpf_form_widen(QpfForm *form, int row, double amount);

gboolean qpf_form_is_widened(const QpfForm *form, int row);

/* out += ∇G multipliers, over the variables. */
void qpf_form_add_gradients(const QpfForm *form, const QpfMatrix *jacobian,
                            const double *multipliers, double *out);

/* out = ∇Gᵀd, over the rows. */
void qpf_form_apply(const QpfForm *form, const QpfMatrix *jacobian, const double *d, double *out);

/* Sums coefficient × multipliers by source into `out`, of constraints + n entries. */
void qpf_form_by_source(const QpfForm *form, const double *multipliers, double *out);

/* How far c lies outside row i's limit as the user gave it, relative to limits above 1. */
double qpf_form_violation(const QpfForm *form, const double *c, int row);

/* The largest of those. */
double qpf_form_worst_violation(const QpfForm *form, const double *c);

/* How far g lies outside it in scaled units, relative to scaled limits above 1. The method steers
 * by this measure. */
double qpf_form_scaled_violation(const QpfForm *form, const double *g, int row);

/* Such as "c3 <= 4" or "x2 >= 0". For a range in slack form, c tells which side; it may be NULL.
 * The caller frees it. */
char *qpf_form_row_name(const QpfForm *form, const double *c, int row);

#endif
