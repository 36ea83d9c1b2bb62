/* Reads the expressions of a .nl file into a graph, without recursion. */
#ifndef IO_AMPL_EXPRESSION_H
#define IO_AMPL_EXPRESSION_H

#include "io/ampl/scanner.h"
#include "io/expressions/graph.h"

/* Long chains of sums and differences are real, so they count only toward the larger limit. */
enum {
    QPF_NL_MAX_NESTING = 1000000,
    QPF_NL_MAX_DEPTH = 5000
};

typedef struct {
    QpfScanner *s;
    QpfGraph *graph;
    const gboolean *is_defined;  /* for each defined variable, whether it has been read */
    const QpfImport **functions; /* NULL until it is declared */
    int function_count;
    struct QpfNlFrame *stack; /* the caller frees it */
    int room;
} QpfExpressions;

/* The index of a variable, or of a defined one that has been read. */
int qpf_expression_variable(const QpfExpressions *self);

QpfOperand qpf_expression_read(QpfExpressions *self);

#endif
