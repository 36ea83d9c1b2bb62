/* A problem's callbacks, for a graph of expressions. */
#ifndef IO_EXPRESSIONS_FUNCTIONS_H
#define IO_EXPRESSIONS_FUNCTIONS_H

#include "io/expressions/graph.h"

#include <qpfree/problem.h>

/* Gives the problem its functions, their patterns and its linear rows; and a Hessian if that fits
 * in memory. The problem then owns `imports`, even after a failure, and the graph can only be
 * cleared. FALSE with an error for a faulty model, and without one if the deadline passes. */
gboolean qpf_functions_attach(QpfProblem *problem, QpfGraph *graph, gboolean has_objective,
                              QpfImports *imports, GError **error);

#endif
