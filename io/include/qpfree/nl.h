/* AMPL models, read by the AMPL Solver Library. */
#ifndef QPFREE_NL_H
#define QPFREE_NL_H

#include <qpfree/problem.h>

G_BEGIN_DECLS

/* Reads a text or binary .nl file, with exact Hessians, and the names in the .row and .col files
 * beside it. The caller owns the problem; NULL, with an error, if the file is damaged or the model
 * has integer variables, complementarity or logical constraints. The library is not thread-safe,
 * so evaluations of all such problems take turns. */
QPF_API QpfProblem *qpf_problem_read_nl(const char *path, GError **error);

G_END_DECLS

#endif
