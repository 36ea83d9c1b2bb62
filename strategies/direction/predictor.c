#include "predictor.h"

gpointer qpf_predictor_new(QpfIterate *it, gsize size)
{
    QpfPredictor *self = qpf_iterate_alloc(it, size);
    self->n = qpf_iterate_count(it, QPF_COUNT_VARIABLES);
    self->m = qpf_iterate_count(it, QPF_COUNT_INEQUALITIES);
    self->rows = qpf_iterate_count(it, QPF_COUNT_ROWS);
    self->descent = qpf_iterate_option(it, "direction.descent");
    self->bottom = qpf_iterate_alloc_vector(it, self->rows);
    self->kept = qpf_iterate_alloc_vector(it, self->m);
    self->added = qpf_iterate_alloc_solution(it);
    return self;
}

static QpfReach reach(const QpfPredictor *self, const QpfIterate *it, const QpfSolution *solution)
{
    const double *mu = self->mu, *lambda = solution->lambda;
    double dual = 1;
    for (int i = 0; i < self->m; i++)
        if (mu[i] + dual * (lambda[i] - mu[i]) < 0)
            dual = mu[i] / (mu[i] - lambda[i]);
    return (QpfReach){qpf_iterate_longest_step(it, solution, 0, 1), dual};
}

void qpf_predictor_read(QpfPredictor *self, const QpfIterate *it)
{
    const gboolean *member = qpf_iterate_working_set(it);
    const double *all = qpf_iterate_vector(it, QPF_VECTOR_MU),
                 *g = qpf_iterate_vector(it, QPF_VECTOR_G), *mu = member ? self->kept : all;
    self->mu = mu;
    self->count = self->m;
    for (int i = 0; member && i < self->m; i++) {
        self->kept[i] = member[i] ? all[i] : 0;
        self->count -= !member[i];
    }
    const QpfSolution *predictor = qpf_iterate_predictor(it);
    QpfReach affine = self->reach = reach(self, it, predictor);
    double left = 0;
    for (int i = 0; i < self->m; i++)
        left -= (mu[i] + affine.dual * (predictor->lambda[i] - mu[i])) *
                (g[i] + affine.primal * predictor->change[i]);
    self->gap = -qpf_dot(self->m, mu, g);
    self->share = left < self->gap ? MAX(left, 0) / self->gap : 1;
}

gboolean qpf_predictor_goes_as_far(const QpfPredictor *self, const QpfIterate *it,
                                   const QpfSolution *a, const QpfSolution *b)
{
    QpfReach first = reach(self, it, a), second = reach(self, it, b);
    return first.primal + first.dual >= second.primal + second.dual;
}
