/* Judging a point that any solver returned, from the problem's own functions and by one rule. It
 * shares no code with the stopping test. A point on or just outside an inequality is moved inside
 * before f is evaluated. */
#ifndef EXPERIMENTS_JUDGE_JUDGE_H
#define EXPERIMENTS_JUDGE_JUDGE_H

#include <qpfree/problem.h>

typedef struct {
    double objective; /* NaN if the point is infeasible or f is undefined there */
    double violation; /* relative to limits above 1 */
    double kkt;       /* each residual relative to its own terms; infinite without multipliers */
    double terms;     /* what f would change by over the variables' sizes; NaN if unknown */
} QpfVerdict;

#define QPF_JUDGE_VIOLATION 1e-6
#define QPF_JUDGE_KKT 1e-4

/* `multipliers` are those of the constraints, and may be NULL; those of the bounds are inferred. */
QpfVerdict qpf_judge(const QpfProblem *problem, const double *x, const double *multipliers);

static inline gboolean qpf_verdict_is_solved(QpfVerdict verdict)
{
    return verdict.violation <= QPF_JUDGE_VIOLATION && verdict.kkt <= QPF_JUDGE_KKT;
}

#endif
