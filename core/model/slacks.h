/* Rows that need not be kept feasible. Each lower <= c_r(x) <= upper becomes
 *
 *     c_r(x) − v = b,   lower − b <= v <= upper − b,
 *
 * where b is its finite limit that is nearer to 0. The slacks v follow the user's variables. The
 * callbacks stay the user's and never look at them: the form and the derivatives add their terms.
 */
#ifndef CORE_MODEL_SLACKS_H
#define CORE_MODEL_SLACKS_H

#include "core/model/problem.h"

/* Whether a constraint is an inequality that gets a slack, when `keeps` is the option. */
gboolean qpf_row_gets_slack(const QpfProblem *problem, int row, gboolean keeps);

/* The problem in slack form, which borrows `plain`; NULL if no row gets a slack. */
QpfProblem *qpf_slack_form_new(const QpfProblem *plain, gboolean keeps);

#endif
