/* AMPL models. */
#ifndef QPFREE_NL_H
#define QPFREE_NL_H

#include <qpfree/problem.h>

G_BEGIN_DECLS

/* Reads a text or binary .nl file, with exact Hessians, and the names in the .row and .col files
 * beside it. The caller owns the problem; NULL, with an error, if the file is damaged or the model
 * has integer variables, complementarity or logical constraints. Any threads may read
 * and solve at once; those that share one problem take turns to evaluate it. */
QPF_API QpfProblem *qpf_problem_read_nl(const char *path, GError **error);

G_END_DECLS

#endif
