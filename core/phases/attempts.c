#include "core/phases/attempts.h"

#include "core/iteration/iterate.h"

/* A search without evidence overrules one with, if it ends below this share of its violation. */
static const double MUCH_LESS = 0.1;

void qpf_attempts_clear(QpfAttempts *self)
{
    g_free(self->inside);
    g_free(self->boundary);
    qpf_certificate_free(self->infeasible);
}

void qpf_attempts_keep(double **place, const QpfIterate *main)
{
    if (!*place)
        *place = g_new(double, main->n);
    qpf_form_to_user(&main->model.form, main->state.point.x, *place);
}

gboolean qpf_attempts_return(const double *place, QpfIterate *main)
{
    QpfModel *model = &main->model;
    g_autofree double *x = g_new(double, main->n);
    for (int j = 0; j < main->n; j++)
        x[j] = place[j] / model->form.unit[j];
    qpf_evaluator_test(&model->ev, &main->state.point, x, FALSE);
    return main->state.point.has_c && qpf_model_measure_sizes(model, &main->state.point);
}

void qpf_attempts_note_failure(QpfAttempts *self, const QpfIterate *main, QpfCertificate *proof)
{
    double violation = qpf_form_worst_violation(&main->model.form, main->state.point.c);
    gboolean is_first = self->least_violation == 0;
    gboolean prevails =
        proof ? is_first || self->least_violation >= (self->infeasible ? 1 : MUCH_LESS) * violation
              : violation < MUCH_LESS * self->least_violation;
    qpf_certificate_free(prevails ? self->infeasible : proof);
    self->infeasible = prevails ? proof : self->infeasible;
    self->least_violation =
        self->least_violation > 0 ? fmin(self->least_violation, violation) : violation;
}
