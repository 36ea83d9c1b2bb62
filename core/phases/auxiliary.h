/* The problem that a feasibility strategy describes, as callbacks over the main one:
 *
 *     minimise    Σ (cost_e t_e + curvature_e t_e² / 2) + Σ nearness_j (x_j − centre_j)² / 2
 *     subject to  weight_r g_{row_r}(x) − t_{variable_r} <= 0 or = 0,  and the bounds on x and t.
 *
 * For a square, t_e is taken to be weight_r g_{row_r}(x) wherever x is. Its equality then always
 * holds, and serves only to put Gauss and Newton's JᵀJ into V without forming it.
 */
#ifndef CORE_PHASES_AUXILIARY_H
#define CORE_PHASES_AUXILIARY_H

#include "core/model/model.h"

#include <qpfree/strategy.h>

typedef struct {
    double start, lower, cost, curvature;
    int squared_row; /* r, for a square; else −1 */
} QpfAuxiliaryVariable;

typedef struct {
    int row, variable;
    double weight;
    gboolean equality;
} QpfAuxiliaryRow;

struct QpfAuxiliary {
    QpfModel *main;
    QpfArena arena;
    GArray *variables, *rows;
    double *nearness; /* n, or NULL */
    gboolean unsound; /* the strategy added a row or a variable that cannot be */
    gboolean has_squares, has_model_hessian;
    QpfPoint probe;    /* the last x at which the callbacks were called */
    double *by_source; /* the weights of the model's constraints in its Hessian */
    QpfProblem *problem;
};

/* An empty problem that starts at `centre`, where the model's Jacobian is. */
void qpf_auxiliary_init(QpfAuxiliary *self, QpfModel *main, const QpfPoint *centre);
void qpf_auxiliary_clear(QpfAuxiliary *self);

/* Makes self->problem of what has been added. FALSE if that is unsound. */
gboolean qpf_auxiliary_finish(QpfAuxiliary *self, gboolean with_hessian);

/* Moves self->probe to the x of a point of the problem. FALSE if G is undefined there. */
gboolean qpf_auxiliary_move_to(QpfAuxiliary *self, const double *x);

/* The main row behind a row of the problem's standard form, or -1. */
int qpf_auxiliary_main_row(const QpfAuxiliary *self, const QpfForm *form, int row);

/* Sums a vector over that form's rows by main row; with `weighted`, times the weights, which turns
 * multipliers into those of the main rows. */
void qpf_auxiliary_to_main_rows(const QpfAuxiliary *self, const QpfForm *form, const double *in,
                                gboolean weighted, double *out);

#endif
