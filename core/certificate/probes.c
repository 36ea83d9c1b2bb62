#include "core/certificate/probes.h"

enum {
    MAX_HALVINGS = 40
};

/* Moves the model's probe to the longest x ± t p that is inside. Returns that multiple of p. */
static double place(const QpfCandidate *self, const double *p, double t, gboolean may_reverse)
{
    QpfModel *model = self->model;
    for (int k = 0; k < MAX_HALVINGS; k++, t *= 0.5) {
        for (int sign = 1; sign >= (may_reverse ? -1 : 1); sign -= 2) {
            for (int j = 0; j < model->form.n; j++)
                self->work[j] = self->point->x[j] + sign * t * p[j];
            model->probe.tested = FALSE; /* the scales may have changed */
            if (qpf_evaluator_test(&model->ev, &model->probe, self->work, FALSE) ==
                QPF_TRIAL_FEASIBLE)
                return sign * t;
        }
    }
    return 0;
}

double qpf_probe_curvature(const QpfCandidate *self, const double *p, double t, double *hp)
{
    QpfModel *model = self->model;
    t = place(self, p, t, TRUE);
    model->ev.steps.known_curvature = model->derivatives.curvature;
    gboolean defined = t != 0 && qpf_model_probe_gradient(model, &model->probe, self->lambda, hp);
    model->ev.steps.known_curvature = NULL;
    if (!defined)
        return 0;
    memcpy(self->work, self->gradient, model->form.n * sizeof *self->work);
    qpf_form_add_gradients(&model->form, model->derivatives.jacobian.matrix, self->lambda,
                           self->work);
    for (int j = 0; j < model->form.n; j++)
        hp[j] = (hp[j] - self->work[j]) / t;
    return fabs(t);
}

double qpf_probe_secant(const QpfCandidate *self, const double *v)
{
    QpfModel *model = self->model;
    double slope = qpf_dot(model->form.n, self->gradient, v),
           t = slope == 0 ? 0 : place(self, v, 1, FALSE);
    if (t == 0)
        return 1;
    if (!qpf_evaluator_objective(&model->ev, &model->probe))
        return 0;
    double change = model->form.objective_scale * (model->probe.objective - self->point->objective);
    return fmin(1, (fabs(change) + qpf_candidate_noise(self)) / fabs(t * slope));
}
