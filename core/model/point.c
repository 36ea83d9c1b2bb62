#include "core/model/point.h"

#include <math.h>
#include <string.h>

void qpf_point_init(QpfPoint *point, const QpfForm *form, QpfArena *arena)
{
    *point = (QpfPoint){.x = QPF_ARENA_NEW(arena, double, form->n),
                        .c = QPF_ARENA_NEW(arena, double, form->constraints),
                        .g = QPF_ARENA_NEW(arena, double, form->rows),
                        .objective = NAN};
}

void qpf_point_copy(QpfPoint *to, const QpfPoint *from, const QpfForm *form)
{
    QpfPoint copy = *from;
    copy.x = memcpy(to->x, from->x, form->n * sizeof(double));
    copy.c = memcpy(to->c, from->c, form->constraints * sizeof(double));
    copy.g = memcpy(to->g, from->g, form->rows * sizeof(double));
    *to = copy;
}

/* Fills rows first..last-1 of g from values[source − offset]; TRUE if all are negative. */
static gboolean fill_rows(const QpfForm *form, int first, int last, const double *values,
                          int offset, double *g)
{
    gboolean inside = TRUE;
    for (int i = first; i < last; i++) {
        g[i] = form->coefficient[i] * (values[form->source[i] - offset] - form->limit[i]);
        inside &= g[i] < 0;
    }
    return inside;
}

gboolean qpf_point_test_bounds(QpfPoint *point, const QpfForm *form)
{
    return fill_rows(form, form->general, form->m, point->x, form->constraints, point->g);
}

void qpf_point_locate(QpfPoint *point, const QpfForm *form, gboolean within_bounds)
{
    gboolean inside = fill_rows(form, 0, form->general, point->c, 0, point->g);
    fill_rows(form, form->m, form->rows, point->c, 0, point->g);
    for (int j = form->own; j < form->n; j++) {
        int i = form->slack_equality[j - form->own];
        point->g[i] -= form->coefficient[i] * form->unit[j] * point->x[j];
    }
    point->location = !within_bounds ? QPF_TRIAL_BOUNDS
                      : inside       ? QPF_TRIAL_FEASIBLE
                                     : QPF_TRIAL_CONSTRAINTS;
}

void qpf_point_refresh(QpfPoint *point, const QpfForm *form)
{
    qpf_point_locate(point, form, qpf_point_test_bounds(point, form));
}
