/* Restoration minimises the sum of the squares of the equalities, by Gauss and Newton's method.
 * That is fast where they can be met and slow where they cannot, so a search that fails goes on as
 * `largest` does. Phase I is that of `largest`. */
#include "violation.h"

#include <math.h>

/* The objective is this times |w h|² / 2, over the largest |w_j h_j| at the start. */
static const double WEIGHT = 10;

/* The search has failed after so many steps that do not bring the objective to this share. */
static const double PATIENCE = 10, PROGRESS = 0.9;

typedef struct {
    QpfViolation violation;
    gboolean squares; /* the problem in hand is the sum of squares */
    gboolean failed;  /* it was, and the next is not to be */
    double mark, idle;
} GaussNewton;

static gpointer create(QpfIterate *it, GError **error)
{
    (void)error;
    return qpf_violation_new(it, sizeof(GaussNewton));
}

static void describe(gpointer state, QpfIterate *it, QpfPhase phase, QpfAuxiliary *problem)
{
    GaussNewton *self = state;
    QpfViolation *violation = &self->violation;
    self->squares = phase == QPF_PHASE_RESTORATION && !self->failed &&
                    qpf_norm_max(violation->rows - violation->m,
                                 qpf_iterate_vector(it, QPF_VECTOR_G) + violation->m) > 0;
    self->failed = FALSE;
    self->mark = INFINITY;
    if (!self->squares) {
        qpf_violation_describe_largest(state, it, phase, problem);
        return;
    }
    qpf_violation_begin(violation, it, phase, problem);
    for (int i = violation->m; i < violation->rows; i++)
        qpf_auxiliary_add_square(problem, i, violation->weight[i], WEIGHT / violation->initial);
}

static QpfFinding review(gpointer state, QpfIterate *it, const QpfIterate *auxiliary,
                         gboolean ended)
{
    GaussNewton *self = state;
    QpfFinding finding = qpf_violation_review(state, it, auxiliary, ended);
    if (!self->squares || finding == QPF_FINDING_FOUND || finding == QPF_FINDING_AGAIN)
        return finding;
    double objective = qpf_iterate_scalar(auxiliary, QPF_SCALAR_OBJECTIVE);
    gboolean advances = objective < PROGRESS * self->mark;
    self->mark = advances ? objective : self->mark;
    self->idle = advances ? 0 : self->idle + 1;
    self->failed = ended || finding != QPF_FINDING_SEEKING || self->idle >= PATIENCE;
    return self->failed ? QPF_FINDING_AGAIN : finding;
}

static const QpfOptionSpec options[] = {QPF_VIOLATION_OPTIONS, {0}};

const QpfFeasibility qpf_feasibility_gauss_newton = {
    .base = {.size = sizeof(QpfFeasibility),
             .kind = QPF_KIND_FEASIBILITY,
             .name = "gauss-newton",
             .help = "largest, but restoration first minimises the sum of squares",
             .options = options,
             .create = create},
    .describe = describe,
    .review = review,
    .damping = qpf_violation_damping,
};
