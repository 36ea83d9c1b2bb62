/* The derivatives of each smooth operator by its operands. */
#ifndef IO_EXPRESSIONS_PARTIALS_H
#define IO_EXPRESSIONS_PARTIALS_H

#include "io/expressions/formulas.h"

typedef struct {
    int value, a, b, aa, ab, bb;
} QpfPartials;

/* Those of a condition, or of rounding, are 0. */
QpfPartials qpf_partials(QpfFormulas *f, QpfOperator op, int a, int b);

#endif
