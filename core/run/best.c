#include "core/run/best.h"

#include "core/base/text.h"

#include <math.h>
#include <string.h>

enum {
    WORST_NAMED = 3
};

static gsize vector_size(const QpfBest *best)
{
    return 2 * ((gsize)best->model->form.n + best->model->form.constraints);
}

void qpf_best_init(QpfBest *best, const QpfModel *model, double tol, QpfArena *arena)
{
    *best = (QpfBest){.model = model, .tol = tol};
    best->x = QPF_ARENA_NEW(arena, double, vector_size(best) + model->form.n);
    best->gradient = best->x + vector_size(best);
    best->c = best->x + model->form.n;
    best->multipliers = best->c + model->form.constraints;
}

void qpf_best_archive(QpfBest *best, QpfArchive *archive)
{
    qpf_archive_int(archive, &best->known);
    qpf_archive_int(archive, &best->feasible);
    qpf_archive_values(archive, &best->objective, 1);
    qpf_archive_values(archive, &best->violation, 1);
    qpf_archive_values(archive, &best->kkt, 1);
    qpf_archive_values(archive, best->x, vector_size(best) + best->model->form.n);
}

static gboolean is_better(const QpfBest *best, const QpfBest *offer)
{
    if (!best->known || offer->feasible != best->feasible)
        return !best->known || offer->feasible;
    if (!offer->feasible)
        return offer->violation <= best->violation;
    if (isnan(best->objective) || isnan(offer->objective))
        return isnan(best->objective);
    /* Of two values within the noise, the later has the better multipliers. */
    double rise =
        copysign(1, best->model->form.objective_scale) * (offer->objective - best->objective);
    return rise <= 10 * qpf_steps_noise(&best->model->ev.steps, best->objective);
}

void qpf_best_offer(QpfBest *best, const QpfState *state, gboolean in_main_phase,
                    gboolean regardless)
{
    const QpfForm *form = &best->model->form;
    gboolean inside = state->point.location == QPF_TRIAL_FEASIBLE;
    double violation = inside && form->rows == form->m && form->widening == 0
                           ? 0
                           : qpf_form_worst_violation(form, state->point.c);
    QpfBest offer = *best;
    offer.known = TRUE;
    offer.feasible = inside && best->model->sizes.equality_error <= QPF_JUST_SHORT * best->tol;
    offer.objective = state->point.objective;
    offer.violation = violation;
    offer.kkt = in_main_phase ? state->kkt : NAN;
    if (!regardless && !is_better(best, &offer))
        return;
    *best = offer;
    qpf_form_to_user(form, state->point.x, best->x);
    memcpy(best->c, state->point.c, form->constraints * sizeof *best->c);
    if (in_main_phase)
        qpf_model_user_multipliers(best->model, state->multipliers, best->multipliers);
    else
        memset(best->multipliers, 0, (form->constraints + form->n) * sizeof *best->multipliers);
    for (int j = 0; j < form->n; j++)
        best->gradient[j] = in_main_phase && !state->interrupted &&
                                    (form->problem->gradient || !qpf_form_is_fixed(form, j))
                                ? best->model->derivatives.gradient[j] / form->unit[j]
                                : NAN;
}

char *qpf_best_worst_constraints(const QpfBest *best)
{
    const QpfForm *form = &best->model->form;
    GString *text = g_string_new(NULL);
    int named[WORST_NAMED], violated = 0;
    double threshold = 1e-3 * best->violation;
    for (int i = 0; i < form->rows; i++) {
        double violation = qpf_form_violation(form, best->c, i);
        if (violation <= threshold)
            continue;
        int place = MIN(violated, WORST_NAMED);
        for (; place > 0 && violation > qpf_form_violation(form, best->c, named[place - 1]);
             place--)
            if (place < WORST_NAMED)
                named[place] = named[place - 1];
        if (place < WORST_NAMED)
            named[place] = i;
        violated++;
    }
    for (int k = 0; k < MIN(violated, WORST_NAMED); k++) {
        g_autofree char *name = qpf_form_row_name(form, best->c, named[k]);
        g_string_append_printf(text, "%s%s (it is %s)", k ? ", " : "", name,
                               QPF_NUMBER(best->c[form->source[named[k]]], 7));
    }
    if (violated > WORST_NAMED)
        g_string_append_printf(text, " and %d more", violated - WORST_NAMED);
    return g_string_free(text, FALSE);
}

QpfResult *qpf_best_result(const QpfBest *best)
{
    const QpfForm *form = &best->model->form;
    QpfResult *result = qpf_result_new(form->own, form->constraints);
    memcpy(result->x, best->x, form->own * sizeof *best->x);
    memcpy(result->c, best->c, (2 * (gsize)form->constraints + form->own) * sizeof *best->c);
    result->objective = best->objective;
    result->figures[QPF_FIGURE_VIOLATION] = best->violation;
    result->figures[QPF_FIGURE_KKT_ERROR] = best->kkt;
    result->figures[QPF_FIGURE_WIDENING] = form->widening;
    return result;
}
