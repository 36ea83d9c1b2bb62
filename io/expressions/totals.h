/* The gradients of intermediates by the variables, through the chain rule. */
#ifndef IO_EXPRESSIONS_TOTALS_H
#define IO_EXPRESSIONS_TOTALS_H

#include "io/expressions/terms.h"

typedef struct {
    const QpfTerms *terms;
    QpfSpan *spans;  /* of each function; empty if its gradient is not kept */
    GArray *columns; /* int; ascending in each span */
    double *values;
    double *sums; /* n, and 0 between uses */
} QpfTotals;

/* Finds the patterns for the intermediates that the rows use. FALSE as for qpf_terms_init, or if
 * they do not fit in memory. */
gboolean qpf_totals_init(QpfTotals *self, const QpfTerms *terms, QpfDeadline *deadline,
                         GError **error);

/* Adds those of the objective's intermediates that are `wanted`, by function, and of all that they
 * use. FALSE, with none added, if they do not fit. */
gboolean qpf_totals_add(QpfTotals *self, gboolean *wanted, QpfDeadline *deadline);

void qpf_totals_clear(QpfTotals *self);

/* Finds the values for a group, from the partial derivatives. */
void qpf_totals_find(const QpfTotals *self, QpfGroup group, const double *partials);

/* Adds what passes through intermediates to the Jacobian. */
void qpf_totals_complete_rows(const QpfTotals *self, const double *partials, double *jacobian);

#endif
