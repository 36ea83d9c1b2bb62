/* One phase of a run, in parts by how long they live. Strategies see it through <qpfree/iterate.h>,
 * and nothing outside core/ includes this file. */
#ifndef CORE_ITERATION_ITERATE_H
#define CORE_ITERATION_ITERATE_H

#include "core/iteration/budget.h"
#include "core/iteration/method.h"
#include "core/iteration/state.h"
#include "core/model/model.h"

struct QpfIterate {
    /* For the whole run. */
    QpfBudget *budget;

    /* For the phase. */
    QpfArena arena;
    QpfModel model;
    QpfMethod method;
    int n, m, rows;      /* the form's: variables, inequalities, and those with the equalities */
    const double *zeros; /* n or rows of them, whichever is more */
    gboolean auxiliary;  /* it is Phase I or restoration */
    gboolean warm;       /* the start is taken to be near a solution; until the main phase begins */
    double damping;      /* added to every shift of H */
    gint64 factorisations;
    char *failure; /* why the phase cannot go on */

    /* From one iteration to the next. */
    QpfState state;

    /* For one iteration. */
    QpfStep step;

    /* Within one call. Each is private to the module of its name. */
    struct QpfScalesWork *scales;
    struct QpfSystemWork *system;
    struct QpfOptimalityWork *optimality;
    struct QpfTrialWork *trials;
    struct QpfSafeguardWork *safeguard; /* made on first use */
};

#define QPF_STRATEGY(it, kind) ((it)->method.settings.strategy[kind])
#define QPF_OPTION(it, name) ((it)->method.settings.number[QPF_OPT_##name])

/* Whether H is the problem's own Hessian, rather than a matrix that the strategy keeps. */
static inline gboolean qpf_iterate_uses_own_hessian(const QpfIterate *it)
{
    return it->method.hessian == it->model.derivatives.hessian.matrix;
}

/* out = ∇f + ∇G multipliers. */
void qpf_lagrangian_gradient(const QpfIterate *it, const double *multipliers, double *out);

/* Sets it->failure to "the KIND strategy 'NAME' ...", and returns QPF_STATUS_STRATEGY_ERROR; but
 * where the numbers it was given are about to overflow, the run has merely stalled. */
QpfStatus qpf_iterate_strategy_error(QpfIterate *it, QpfKind kind, const char *what);

/* Makes an error of it->failure, for a strategy that fails before a phase has begun. Returns FALSE.
 */
gboolean qpf_iterate_set_error(const QpfIterate *it, GError **error);

/* Sets it->failure, and returns QPF_STATUS_STALLED. */
QpfStatus qpf_iterate_stall(QpfIterate *it, const char *why);

#endif
