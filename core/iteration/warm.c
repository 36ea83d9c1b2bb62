#include "core/iteration/warm.h"

#include "core/iteration/system.h"

#include <math.h>

/* A slack between these, in scaled units, is neither rounding nor a modeller's choice. */
static const double ON_LIMIT = 1e-14, NEAR_LIMIT = 1e-4;

/* No row weighs more in the estimate. */
static const double HEAVIEST = 1e10;

/* Each μ_i max(1, s_i) is at least the first share of e max(1, e), where e is the larger of |∇L|
 * and |h|, but no more than mu0; and at least the second share of tol / (m + 1). */
static const double MISFIT_SHARE = 0.03, LEAST_FLOOR = 1e-2;

/* With start_margin=0, the floor is |∇L| up to this. */
static const double LARGEST_PLAIN_FLOOR = 1e-2;

gboolean qpf_warm_hugs_a_limit(const QpfForm *form, const double *g, int first)
{
    gboolean hugs = FALSE;
    for (int i = first; i < form->m && form->source[i] < form->constraints + form->own; i++) {
        if (i >= form->general && !(g[i] < 0))
            return FALSE;
        hugs |= fabs(g[i]) > ON_LIMIT && fabs(g[i]) < NEAR_LIMIT;
    }
    return hugs;
}

/* The λ that minimises |∇f + ∇G λ|² in the norm of (H + I)⁻¹, plus Σ (λ_i s_i)². */
static void estimate(QpfIterate *it)
{
    QpfNewtonSystem system = qpf_system_lend(it);
    double *weights = it->step.next_mu;
    for (int i = 0; i < it->rows; i++)
        weights[i] = i < it->m ? fmin(pow(it->state.point.g[i], -2), HEAVIEST) : HEAVIEST;
    if (!system.factorise(system.data, weights, 1))
        return;
    system.solve(system.data, it->state.gradient, NULL, &it->step.predictor);
    for (int i = 0; i < it->rows; i++) {
        double lambda = -it->step.predictor.lambda[i];
        it->state.mu[i] = !isfinite(lambda) ? 0 : i < it->m ? fmax(lambda, 0) : lambda;
    }
}

/* Those of the bounds, if missing, follow from stationarity. */
static void take_given(QpfIterate *it)
{
    const QpfForm *form = &it->model.form;
    const double *given = form->problem->start_multipliers;
    for (int i = 0; i < it->rows; i++) {
        double y = given ? given[form->source[i]] : NAN;
        double mu = isfinite(y) ? y * form->objective_scale / qpf_form_row_scale(form, i) : 0;
        it->state.mu[i] = i < it->m ? fmax(mu, 0) : mu;
    }
    qpf_lagrangian_gradient(it, it->state.mu, it->state.residual);
    for (int i = form->general; i < it->m; i++) {
        double mu = -form->coefficient[i] * it->state.residual[form->source[i] - form->constraints];
        if (!given || !isfinite(given[form->source[i]]))
            it->state.mu[i] = fmax(mu, 0) / fmax(1, -it->state.point.g[i]);
    }
}

void qpf_warm_multipliers(QpfIterate *it)
{
    gboolean plain = QPF_OPTION(it, START_MARGIN) == 0;
    if (plain || (QPF_OPTION(it, WARM_START) && it->model.form.problem->start_multipliers))
        take_given(it);
    else
        estimate(it);
    qpf_lagrangian_gradient(it, it->state.mu, it->state.residual);
    double dual = qpf_norm_max(it->n, it->state.residual),
           e = fmax(dual, qpf_norm_max(it->rows - it->m, it->state.point.g + it->m));
    double least = fmax(plain ? fmin(dual, LARGEST_PLAIN_FLOOR)
                              : fmin(MISFIT_SHARE * e * fmax(1, e), QPF_OPTION(it, MU0)),
                        LEAST_FLOOR * QPF_OPTION(it, TOL) / (it->m + 1));
    for (int i = 0; i < it->m; i++)
        it->state.mu[i] = fmax(it->state.mu[i], least / fmax(1, -it->state.point.g[i]));
}
