/* The account that a run gives of itself: its notes, its latest point and its result. */
#include "core/run/solver.h"

#include "core/base/text.h"
#include "core/certificate/statement.h"
#include "core/iteration/iterate.h"

#include <math.h>

static void append_note(char ***notes, char *note)
{
    guint count = *notes ? g_strv_length(*notes) : 0;
    *notes = g_renew(char *, *notes, count + 2);
    (*notes)[count] = note;
    (*notes)[count + 1] = NULL;
}

void qpf_solver_note(QpfSolver *solver, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    append_note(&solver->notes, g_strdup_vprintf(format, arguments));
    va_end(arguments);
}

double qpf_solver_point(const QpfSolver *solver, double *x)
{
    const QpfIterate *main = solver->phases.main;
    for (int j = 0; j < main->model.form.own; j++)
        x[j] = main->state.point.x[j] * main->model.form.unit[j];
    return main->state.point.objective;
}

void qpf_solver_errors(const QpfSolver *solver, double *violation, double *kkt)
{
    const QpfIterate *main = solver->phases.main;
    *violation = qpf_form_worst_violation(&main->model.form, main->state.point.c);
    *kkt = solver->phases.feasibility ? NAN : main->state.kkt;
}

static char *widening_note(const QpfForm *form)
{
    int count = 0, first = 0;
    for (int i = form->general - 1; i >= 0; i--) {
        if (qpf_form_is_widened(form, i)) {
            count++;
            first = i;
        }
    }
    g_autofree char *name = qpf_form_row_name(form, NULL, first),
                    *others = g_strdup_printf(" and %d more", count - 1);
    return g_strdup_printf(
        "no strict interior was found, so %s%s %s widened by up to %s (relative to limits above 1)",
        name, count > 1 ? others : "", count > 1 ? "were" : "was", QPF_NUMBER(form->widening, 2));
}

QpfResult *qpf_solver_result(const QpfSolver *solver)
{
    const QpfIterate *main = solver->phases.main;
    QpfResult *result = qpf_best_result(&solver->best);
    if (solver->presolve)
        qpf_presolve_restore(solver->presolve, result->multipliers);
    result->status = solver->status;
    result->message = g_strdup(solver->message ? solver->message : "the run has not ended");
    if (solver->certificate) {
        result->certificate = qpf_certificate_copy_first(solver->certificate, solver->problem->n);
        if (solver->presolve)
            qpf_presolve_restore(solver->presolve, result->certificate->multipliers);
    }
    result->notes = g_strdupv(solver->notes);
    if (main->model.form.widening > 0)
        append_note(&result->notes, widening_note(&main->model.form));
    if (main->model.form.fixed_count > 0 && main->model.derivatives.gradient_differences)
        append_note(&result->notes,
                    g_strdup("finite differences cannot move a fixed variable, so the multipliers "
                             "of what fixes it leave out the gradient of f"));
    result->outside = (double)main->model.ev.counts.outside;
    double *figures = result->figures;
    figures[QPF_FIGURE_ITERATIONS] = solver->phases.iterations;
    figures[QPF_FIGURE_OBJECTIVE_EVALUATIONS] = main->model.ev.counts.objectives;
    figures[QPF_FIGURE_CONSTRAINT_EVALUATIONS] = main->model.ev.counts.points;
    figures[QPF_FIGURE_GRADIENT_EVALUATIONS] = main->model.ev.counts.gradients;
    figures[QPF_FIGURE_HESSIAN_EVALUATIONS] = main->model.ev.counts.hessians;
    figures[QPF_FIGURE_FACTORISATIONS] =
        solver->phases.factorisations + main->factorisations +
        (solver->phases.feasibility ? solver->phases.feasibility->it->factorisations : 0);
    figures[QPF_FIGURE_SECOND_ORDER] = solver->status == QPF_STATUS_OPTIMAL && solver->certificate
                                           ? solver->certificate->second_order
                                           : NAN;
    figures[QPF_FIGURE_SECONDS] =
        solver->status ? solver->seconds : qpf_budget_seconds(&solver->budget);
    return result;
}
