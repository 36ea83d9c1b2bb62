/* What code compiled against ABI 1.0 relies on. It must compile for ever. */
#include <qpfree/qpfree.h>
#include <stddef.h>

#define SAME(expression, value) _Static_assert((expression) == (value), #expression)
#define WORD sizeof(void *)
#define ENTRY(type, member, index) SAME(offsetof(type, member), sizeof(QpfStrategy) + (index)*WORD)

SAME(QPF_ABI_VERSION, 1);
SAME(sizeof(QpfStrategy), 13 * WORD);
SAME(offsetof(QpfStrategy, create), 5 * WORD);
SAME(offsetof(QpfStrategy, choose), 8 * WORD);
SAME(sizeof(QpfSolution), 3 * WORD);
SAME(offsetof(QpfOptionSpec, text) + WORD, sizeof(QpfOptionSpec));
SAME(offsetof(QpfOptionSpec, help), 2 * WORD + 3 * sizeof(double));
SAME(offsetof(QpfProblemSpec, default_size), 4 * WORD);
ENTRY(QpfNcp, weights, 1);
ENTRY(QpfHessian, update, 1);
ENTRY(QpfCorrection, refine, 1);
ENTRY(QpfLineSearch, search, 0);
ENTRY(QpfDirection, compute, 0);
ENTRY(QpfMultipliers, update, 1);
ENTRY(QpfKktSolver, solve, 1);

/* The last member of each enumeration, so that none is inserted before it. */
SAME(QPF_ERROR_PLUGIN, 6);
SAME(QPF_MATRIX_LOW_RANK, 2);
SAME(QPF_FACTOR_SPARSE, 1);
SAME(QPF_STATUS_STRATEGY_ERROR, 10);
SAME(QPF_FIGURE_SECONDS, 9);
SAME(QPF_COUNT_ITERATION, 4);
SAME(QPF_SCALAR_GAP_TOLERANCE, 8);
SAME(QPF_VECTOR_LIMIT, 12);
SAME(QPF_AXIS_ROWS, 2);
SAME(QPF_TRIAL_GIVE_UP, 4);
SAME(QPF_KIND_KKT_SOLVER, 6);
SAME(QPF_OPTION_TEXT, 5);
