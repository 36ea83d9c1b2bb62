/* Straight-line code under construction. Each formula is made once, and simplified as it is. */
#ifndef IO_EXPRESSIONS_FORMULAS_H
#define IO_EXPRESSIONS_FORMULAS_H

#include "io/expressions/operators.h"

#include <glib.h>

/* Its operands are earlier formulas. For an input or a parameter, `a` says which. */
typedef struct {
    int op, a, b, c;
    double value;    /* of a literal */
    gboolean varies; /* with the inputs */
} QpfFormula;

enum {
    QPF_ZERO,
    QPF_ONE
};

typedef struct {
    QpfFormula *items;
    int count, room;
    int *table; /* 2 × room, for hashing: 1 + an index, or 0 */
} QpfFormulas;

/* Leaves only QPF_ZERO and QPF_ONE. The first time, `self` must be zeroed. */
void qpf_formulas_reset(QpfFormulas *self);
void qpf_formulas_clear(QpfFormulas *self);

/* Each returns an index. Operands that `op` does not have must be 0. */
int qpf_formula_literal(QpfFormulas *self, double value);
int qpf_formula(QpfFormulas *self, QpfOperator op, int a, int b, int c);

#endif
