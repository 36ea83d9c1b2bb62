/* A model as sums. Each function, which is an intermediate, a row or the objective, is
 *
 *     constant + Σ coefficient × variable + Σ coefficient × element,
 *
 * where an element's inputs are variables and earlier intermediates. */
#ifndef IO_EXPRESSIONS_TERMS_H
#define IO_EXPRESSIONS_TERMS_H

#include "io/expressions/batch.h"

/* Who needs a function. Nothing that only the objective needs is evaluated for the rows. */
typedef enum {
    QPF_FOR_BOTH,
    QPF_FOR_ROWS,
    QPF_FOR_OBJECTIVE,
    QPF_GROUPS
} QpfGroup;

/* A pattern by rows: row k has columns[starts[k]] up to columns[starts[k + 1]]. */
typedef struct {
    int *starts, *columns;
} QpfRows;

typedef struct {
    int n, m, slots;
    gboolean has_branches;

    /* The functions are numbered by group, each after those that it uses. The rows end their group,
     * and the objective ends all. */
    int functions, first_row, group_starts[QPF_GROUPS + 1];
    int *slot_of, *function_of; /* the latter by slot */
    double *constants;

    /* A function's partial derivatives are by its variables, which for a row are the Jacobian's
     * pattern, and by its intermediates' slots. All of the first sort come first. */
    QpfRows direct, edges;
    double *linear; /* for `direct` */

    /* By group, and then by level: 0 if all inputs are variables, and otherwise 1 more than the
     * highest level of the elements of an input. */
    QpfBatch **batches;
    int batch_starts[QPF_GROUPS + 1];
    int temporaries; /* the most that any needs */
    GPtrArray *calls;
    QpfArena arena;
} QpfTerms;

/* Takes the graph's calls. FALSE, with an error, if a row uses a variable that its list lacks; and
 * without one if the deadline passes. The caller clears `self` either way. */
gboolean qpf_terms_init(QpfTerms *self, QpfGraph *graph, GError **error);

void qpf_terms_clear(QpfTerms *self);

gboolean qpf_terms_refuse_unlisted(int row, int variable, GError **error);

#endif
