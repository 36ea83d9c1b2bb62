/* A problem as one phase of a run sees it. */
#ifndef CORE_MODEL_MODEL_H
#define CORE_MODEL_MODEL_H

#include "core/model/derivatives.h"
#include "core/model/sizes.h"

typedef struct {
    QpfForm form;
    QpfEvaluator ev;
    QpfDerivatives derivatives;        /* at the current iterate */
    QpfSizes sizes;                    /* likewise */
    QpfPoint probe;                    /* any other point */
    QpfDerivatives *probe_derivatives; /* made on first use */
} QpfModel;

/* Borrows the problem and the arena. */
gboolean qpf_model_init(QpfModel *model, const QpfProblem *problem, QpfArena *arena,
                        GError **error);
void qpf_model_clear(QpfModel *model);

/* Finds the Jacobian at a point, unless it is there already, and the sizes. FALSE if it is
 * undefined. */
gboolean qpf_model_measure_sizes(QpfModel *model, const QpfPoint *point);

/* Writes ∇f + ∇G multipliers at a point, and leaves the model's derivatives alone. NULL stands for
 * zeros. FALSE if it is undefined or the point is not strictly inside. */
gboolean qpf_model_probe_gradient(QpfModel *model, QpfPoint *point, const double *multipliers,
                                  double *out);

/* Turns multipliers over the rows into the user's y and z, of constraints + n entries. */
void qpf_model_user_multipliers(const QpfModel *model, const double *multipliers, double *out);

#endif
