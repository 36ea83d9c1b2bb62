#include "core/model/stencil.h"

#include <string.h>

gboolean qpf_probe_constraints(QpfEvaluator *ev, QpfPoint *probe, double *values, gpointer data)
{
    (void)data;
    memcpy(values, probe->c, ev->form->constraints * sizeof *values);
    return probe->has_c;
}

gboolean qpf_probe_objective(QpfEvaluator *ev, QpfPoint *probe, double *values, gpointer data)
{
    (void)data;
    gboolean ok = qpf_evaluator_objective(ev, probe);
    *values = probe->objective;
    return ok;
}

void qpf_stencil_init(QpfStencil *self, QpfEvaluator *ev, QpfArena *arena)
{
    self->ev = ev;
    qpf_point_init(&self->probe, ev->form, arena);
    self->x = QPF_ARENA_NEW(arena, double, ev->form->n);
    for (int k = 0; k < 2; k++)
        self->values[k] = QPF_ARENA_NEW(arena, double, ev->form->n + ev->form->constraints);
}

gboolean qpf_stencil_probe(QpfStencil *self, const QpfProbed *probed, int k)
{
    QpfEvaluator *ev = self->ev;
    if (qpf_evaluator_must_stop(ev))
        return FALSE;
    self->probe.tested = FALSE; /* the scales may have changed */
    qpf_evaluator_test(ev, &self->probe, self->x, FALSE);
    return probed->function(ev, &self->probe, self->values[k], probed->data);
}

static gboolean probe_at(QpfStencil *self, const QpfPoint *point, int j, double offset,
                         const QpfProbed *probed, int k)
{
    self->x[j] = point->x[j] + offset;
    self->offset[k] = self->x[j] - point->x[j];
    return self->offset[k] != 0 && qpf_stencil_probe(self, probed, k);
}

gboolean qpf_stencil_along(QpfStencil *self, const QpfPoint *point, int j, double step,
                           gboolean central, const QpfProbed *probed, double *out)
{
    memcpy(self->x, point->x, self->ev->form->n * sizeof *self->x);
    self->offset[1] = 0;
    gboolean ok = probe_at(self, point, j, step, probed, 0) &&
                  (!central || probe_at(self, point, j, -step, probed, 1) ||
                   probe_at(self, point, j, 2 * step, probed, 1));
    ok = ok || (probe_at(self, point, j, -step, probed, 0) &&
                (!central || probe_at(self, point, j, -2 * step, probed, 1)));
    for (int i = 0; ok && i < probed->count; i++)
        out[i] = qpf_stencil_slope(self->offset[0], self->values[0][i] - probed->at_point[i],
                                   self->offset[1], self->values[1][i] - probed->at_point[i]);
    return ok;
}

void qpf_row_gradient(QpfRowGradient *self, const QpfForm *form, const QpfMatrix *jacobian, int i)
{
    static const double one = 1;
    *self = (QpfRowGradient){&one, &self->variable, 1, form->source[i] - form->constraints};
    if (self->variable < 0)
        self->length = qpf_matrix_row(jacobian, form->source[i], &self->values, &self->columns);
}
