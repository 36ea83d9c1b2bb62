/* The diagonal c^k of V, which the regularisations share. */
#ifndef STRATEGIES_REGULARISATION_DIAGONAL_H
#define STRATEGIES_REGULARISATION_DIAGONAL_H

#include "../builtin.h"

typedef struct {
    int m, rows;
    double c1, nu;
    double equalities, elastic; /* c of an equality, relative to its squared gradient */
    double c_bar; /* c̄₁ = c₁ min(1, |Φ̄|^ν) of this iteration, which the paper adds to H too */
} QpfDiagonal;

#define QPF_DIAGONAL_OPTIONS                                                                       \
    {"equalities",                                                                                 \
     QPF_OPTION_REAL_OPEN,                                                                         \
     1e-11,                                                                                        \
     0,                                                                                            \
     1,                                                                                            \
     "the diagonal that lets equalities be dependent",                                             \
     NULL},                                                                                        \
    {                                                                                              \
        "elastic", QPF_OPTION_REAL, 1e-4, 0, 1,                                                    \
            "and at least this times |h| (1 - t)^2, after a step of length t", NULL                \
    }

/* `size` bytes that begin with a QpfDiagonal. */
gpointer qpf_diagonal_new(QpfIterate *it, gsize size);

/* The entry for a vtable whose state begins with a QpfDiagonal. */
void qpf_diagonal_write(gpointer state, QpfIterate *it, int attempt, double *c);

#endif
