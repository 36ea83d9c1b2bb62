/* The elements of one pattern. An element is a nonlinear term of a sum, with a few inputs. */
#ifndef IO_EXPRESSIONS_BATCH_H
#define IO_EXPRESSIONS_BATCH_H

#include "io/expressions/jet.h"
#include "io/expressions/program.h"

/* A derivative that is not 0: by input p, or by p and q <= p. */
typedef struct {
    int p, q, column;
} QpfDerivative;

typedef struct {
    int group, level; /* see terms.h */
    int length, *pattern;
    const QpfCall *call; /* in place of a pattern; it has one element */
    int count, room, inputs, parameters;

    /* Until it is compiled these are by element, and then by column. `indices` has the slot to
     * which the element is added; each input's slot; and each input's place among the partial
     * derivatives. `columns` has the coefficient, the parameters, and the program's results. */
    int *indices;
    double *columns;

    QpfProgram program;
    int value; /* its column */
    int first_count, second_count;
    QpfDerivative *first, *second;
    int *second_places; /* for each second derivative, each element's place in the Hessian */
    gboolean is_linear, is_quadratic;
} QpfBatch;

/* Makes room for another element, whose indices and columns are the last. */
void qpf_batch_extend(QpfBatch *self);

/* A negative place ~k becomes edge_offset + k. All its memory is then the arena's. `formulas` and
 * the QPF_JETS `jets` are workspace. */
void qpf_batch_compile(QpfBatch *self, int edge_offset, QpfFormulas *formulas, QpfJet *jets,
                       QpfArena *arena);

static inline const double *qpf_batch_column(const QpfBatch *self, int column)
{
    return self->columns + (gsize)column * self->count;
}

static inline const int *qpf_batch_slots(const QpfBatch *self, int input)
{
    return self->indices + (gsize)(1 + input) * self->count;
}

static inline const int *qpf_batch_places(const QpfBatch *self, int input)
{
    return qpf_batch_slots(self, self->inputs + input);
}

#endif
