#include "core/iteration/safeguard.h"

#include "core/certificate/own_system.h"
#include "core/iteration/merit.h"
#include "core/iteration/update.h"

#include <math.h>

/* κ: progress must be this share of χ² or of Γ. */
static const double PROGRESS_SHARE = 1e-8;

/* The step lowers f by the first share of t Γ, and leaves the second share of each slack. */
static const double SUFFICIENT = 0.1, KEPT = 0.1;

enum {
    MAX_HALVINGS = 60
};

struct QpfSafeguardWork {
    QpfMatrix *zero;
    QpfFactor *factor;
    QpfNewtonSystem system; /* with I + ∇G diag(1 / s) ∇Gᵀ */
    double *top, *weights, *bottom;
};

/* Most runs never need it. */
static const struct QpfSafeguardWork *workspace(QpfIterate *it)
{
    if (!it->safeguard) {
        struct QpfSafeguardWork *work = it->safeguard =
            QPF_ARENA_NEW(&it->arena, struct QpfSafeguardWork, 1);
        work->zero = qpf_matrix_new_sparse(it->n, it->n, TRUE, 0, NULL, NULL, NULL);
        work->top = qpf_iterate_alloc_vector(it, it->n);
        work->weights = qpf_iterate_alloc_vector(it, it->m);
        work->bottom = qpf_iterate_alloc_vector(it, it->m);
        qpf_own_system_init(&work->system, &it->model, work->zero, &work->factor, NULL);
    }
    return it->safeguard->factor ? it->safeguard : NULL;
}

void qpf_safeguard_free(QpfIterate *it)
{
    if (!it->safeguard)
        return;
    qpf_factor_free(it->safeguard->factor);
    qpf_matrix_free(it->safeguard->zero);
}

/* χ = the largest of |∇L(x, λ̄)|, |λ̄_i| s_i and −λ̄_i, up to 1. */
static double residual(const QpfIterate *it)
{
    double chi = it->state.dual_residual;
    for (int i = 0; i < it->m; i++) {
        double lambda = it->state.estimate[i], product = fabs(lambda * it->state.point.g[i]);
        chi = MAX(chi, MAX(product, -lambda));
    }
    return fmin(chi, 1);
}

/* Writes the safe direction, with a copy of its λ in `bottom`, and returns Γ; NaN if the system
 * cannot be solved. */
static double find_direction(QpfIterate *it)
{
    const struct QpfSafeguardWork *work = workspace(it);
    if (!work)
        return NAN;
    const QpfSolution *out = &it->step.direction;
    for (int j = 0; j < it->n; j++)
        work->top[j] = -it->state.gradient[j];
    for (int i = 0; i < it->m; i++)
        work->weights[i] = -1 / it->state.point.g[i];
    it->factorisations++;
    if (!work->system.factorise(work->system.data, work->weights, 1))
        return NAN;
    work->system.solve(work->system.data, work->top, NULL, out);
    double gamma = qpf_dot(it->n, out->d, out->d), sum = 0;
    for (int i = 0; i < it->m; i++) {
        double lambda = out->lambda[i];
        gamma += lambda * lambda * ((lambda < 0) - it->state.point.g[i]);
        sum += fabs(lambda);
    }
    it->step.rho = gamma / (2 * (1 + sum));
    for (int i = 0; i < it->m; i++)
        work->bottom[i] = work->weights[i] * (fmin(out->lambda[i], 0) - it->step.rho);
    work->system.solve(work->system.data, work->top, work->bottom, out);
    memcpy(work->bottom, out->lambda, it->m * sizeof *out->lambda);
    it->step.slope = qpf_dot(it->n, it->state.gradient, out->d);
    return gamma;
}

static gboolean is_acceptable(QpfIterate *it, double t, double decrease)
{
    QpfPoint *trial = &it->step.trial;
    double *x = it->safeguard->top;
    for (int j = 0; j < it->n; j++)
        x[j] = it->state.point.x[j] + t * it->step.direction.d[j];
    if (qpf_evaluator_test(&it->model.ev, trial, x, FALSE) != QPF_TRIAL_FEASIBLE)
        return FALSE;
    for (int i = 0; i < it->m; i++)
        if (trial->g[i] > KEPT * it->state.point.g[i])
            return FALSE;
    return qpf_evaluator_objective(&it->model.ev, trial) &&
           it->model.form.objective_scale * (it->state.point.objective - trial->objective) >=
               decrease;
}

gboolean qpf_safeguard_step(QpfIterate *it, double progress)
{
    if (!QPF_OPTION(it, SAFEGUARD) || it->auxiliary || it->rows > it->m)
        return FALSE;
    double noise = qpf_merit_noise(it), allowed = fabs(progress) / PROGRESS_SHARE + noise;
    double chi = residual(it);
    if (chi * chi <= allowed)
        return FALSE;
    double gamma = find_direction(it);
    for (int k = 0; k < MAX_HALVINGS && gamma > allowed; k++) {
        double t = ldexp(1, -k), decrease = SUFFICIENT * t * gamma;
        if (decrease <= noise || qpf_budget_status(it->budget) != QPF_STATUS_RUNNING)
            break;
        if (!is_acceptable(it, t, decrease))
            continue;
        memset(it->step.correction, 0, it->n * sizeof *it->step.correction);
        if (qpf_update_recentred(it, t, it->safeguard->bottom, decrease)) {
            it->step.kind = QPF_STEP_SAFE;
            return TRUE;
        }
        if (it->state.t == 0) /* the derivatives are lost */
            break;
    }
    return FALSE;
}
