#include "core/certificate/statement.h"

#include "core/base/text.h"

const char *qpf_condition_number_name(QpfConditionNumber condition)
{
    static const char *const names[] = {"none", "stationarity", "feasibility",
                                        "gain", "slack",        "curvature"};
    return (gsize)condition < G_N_ELEMENTS(names) ? names[condition] : "unknown";
}

enum {
    VECTORS = 7
};

/* The vectors share one block, which begins with x and ends with the multipliers. */
static gsize count_values(const QpfCertificate *self)
{
    return VECTORS * (gsize)self->n + self->m;
}

QpfCertificate *qpf_certificate_new(int n, int m, QpfConditionNumber failed, char *message)
{
    QpfCertificate *self = g_new(QpfCertificate, 1);
    *self = (QpfCertificate){failed, message, NAN, INFINITY, NAN,    NAN,   NAN,
                             NAN,    0,       1,   NAN,      .n = n, .m = m};
    double **vectors[] = {
        &self->x,     &self->step,      &self->hessian_step, &self->gradient_error,
        &self->sizes, &self->curvature, &self->multipliers};
    double *values = g_new(double, count_values(self));
    for (gsize k = 0; k < count_values(self); k++)
        values[k] = NAN;
    for (gsize k = 0; k < G_N_ELEMENTS(vectors); k++)
        *vectors[k] = values + k * n;
    return self;
}

QpfCertificate *qpf_certificate_copy_first(const QpfCertificate *from, int n)
{
    QpfCertificate *self = qpf_certificate_new(n, from->m, from->failed, g_strdup(from->message));
    memcpy(&self->tol, &from->tol, offsetof(QpfCertificate, n) - offsetof(QpfCertificate, tol));
    for (gsize k = 0; k < VECTORS; k++)
        memcpy(self->x + k * n, from->x + k * from->n,
               ((gsize)n + (k + 1 == VECTORS ? from->m : 0)) * sizeof *self->x);
    return self;
}

void qpf_certificate_free(QpfCertificate *certificate)
{
    if (!certificate)
        return;
    g_free(certificate->message);
    g_free(certificate->x);
    g_free(certificate);
}

QpfCertificateField qpf_certificate_field(const QpfCertificate *c, int index)
{
    const QpfCertificateField fields[QPF_CERTIFICATE_FIELDS] = {
        {"tol", NULL, &c->tol, -1},
        {"error", NULL, &c->error, -1},
        {"objective", NULL, &c->objective, -1},
        {"gain", NULL, &c->gain, -1},
        {"threshold", NULL, &c->threshold, -1},
        {"variation", NULL, &c->variation, -1},
        {"noise", NULL, &c->noise, -1},
        {"secant", NULL, &c->secant, -1},
        {"second_order", NULL, &c->second_order, -1},
        {"x", "the point", c->x, c->n},
        {"step", "d of grad f + H d + J'y + z = 0", c->step, c->n},
        {"hessian_step", "H d, exact or as measured", c->hessian_step, c->n},
        {"gradient_error", "of finite differences; 0 if the gradient is given", c->gradient_error,
         c->n},
        {"sizes", "the recorded sizes X", c->sizes, c->n},
        {"curvature", "D, the diagonal of H or a lower estimate", c->curvature, c->n},
        {"multipliers", "y of that equation", c->multipliers, c->m},
        {"bound_multipliers", "z of that equation", c->multipliers + c->m, c->n}};
    return fields[index];
}

char *qpf_describe_violation(const QpfForm *form, int row, double value, double limit)
{
    g_autofree char *name = qpf_form_row_name(form, NULL, row);
    double scale = fabs(qpf_form_row_scale(form, row));
    return g_strdup_printf("%s is violated by %s, above the threshold of %s", name,
                           QPF_NUMBER(value / scale, 2), QPF_NUMBER(limit / scale, 2));
}

static char *describe(const QpfForm *form, QpfVerdict v)
{
    double scale = fabs(form->objective_scale);
    if (v.failed == QPF_CONDITION_FEASIBILITY)
        return qpf_describe_violation(form, v.where, v.value, v.limit);
    if (v.failed == QPF_CONDITION_STATIONARITY) {
        scale *= form->unit[v.where];
        return g_strdup_printf(
            "a slope of up to %s along %s is left unexplained, above the threshold of %s",
            QPF_NUMBER(v.value / scale, 2),
            QPF_SOURCE_NAME(form->problem, form->constraints + v.where),
            QPF_NUMBER(v.limit / scale, 2));
    }
    if (v.failed == QPF_CONDITION_SLACK) {
        g_autofree char *name = qpf_form_row_name(form, NULL, v.where);
        return g_strdup_printf("Newton's step leaves %s by %s times its slack, too far for the "
                               "derivatives here to tell",
                               name, QPF_NUMBER(v.value / v.limit, 2));
    }
    if (v.failed == QPF_CONDITION_CURVATURE)
        return g_strdup(isnan(v.value)
                            ? "the Hessian is undefined"
                            : "it is a saddle: f curves the wrong way along the constraints");
    return g_strdup_printf("f might still %s by %s, %s the threshold of %s",
                           form->objective_scale > 0 ? "fall" : "rise",
                           QPF_NUMBER(v.gain / scale, 2), v.failed ? "above" : "within",
                           QPF_NUMBER(v.threshold / scale, 2));
}

QpfCertificate *qpf_certificate_state(const QpfCandidate *c, QpfVerdict verdict)
{
    const QpfForm *form = &c->model->form;
    const double *errors = c->model->derivatives.errors;
    QpfCertificate *self =
        qpf_certificate_new(form->n, form->constraints, verdict.failed, describe(form, verdict));
    double scale = fabs(form->objective_scale);
    self->tol = c->tol;
    self->error = verdict.error;
    self->objective = c->point->objective;
    self->gain = verdict.gain / scale;
    self->threshold = verdict.threshold / scale;
    self->noise = qpf_steps_noise(&c->model->ev.steps, 0);
    self->secant = c->secant;
    qpf_form_to_user(form, c->point->x, self->x);
    qpf_form_to_user(form, c->d, self->step);
    self->variation = 0;
    for (int j = 0; j < form->n; j++) {
        double size =
            qpf_form_is_fixed(form, j) ? 0 : fmax(fabs(c->point->x[j]), qpf_recorded_size(form, j));
        self->variation += size * (fabs(c->gradient[j]) + c->curvature[j] * size) / scale;
        self->sizes[j] = qpf_recorded_size(form, j) * form->unit[j];
        double per_unit = qpf_form_is_fixed(form, j) ? 0 : 1 / form->unit[j];
        self->hessian_step[j] = c->hd[j] / scale * per_unit;
        self->gradient_error[j] = errors ? errors[j] * per_unit : 0;
        self->curvature[j] = c->curvature[j] / scale * per_unit * per_unit;
    }
    qpf_model_user_multipliers(c->model, c->lambda, self->multipliers);
    return self;
}
