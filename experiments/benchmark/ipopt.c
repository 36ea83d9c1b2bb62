/* Ipopt through its C interface, with its defaults apart from the tolerance. */
#include "peers.h"

#include <IpStdCInterface.h>
#include <string.h>

typedef struct {
    const QpfProblem *problem;
    double *dense_hessian;
    QpfAnswer *answer;
} Context;

static const QpfProblem *problem_of(UserDataPtr data)
{
    return ((const Context *)data)->problem;
}

static Bool objective(Index n G_GNUC_UNUSED, Number *x, Bool is_new G_GNUC_UNUSED, Number *f,
                      UserDataPtr data)
{
    const QpfProblem *p = problem_of(data);
    *f = 0;
    return !p->objective || p->objective(x, f, p->data);
}

static Bool gradient(Index n, Number *x, Bool is_new G_GNUC_UNUSED, Number *values,
                     UserDataPtr data)
{
    const QpfProblem *p = problem_of(data);
    memset(values, 0, n * sizeof *values);
    return !p->objective || p->gradient(x, values, p->data);
}

static Bool constraints(Index n G_GNUC_UNUSED, Number *x, Bool is_new G_GNUC_UNUSED, Index m,
                        Number *c, UserDataPtr data)
{
    const QpfProblem *p = problem_of(data);
    return m == 0 || p->constraints(x, c, p->data);
}

static Bool jacobian(Index n, Number *x, Bool is_new G_GNUC_UNUSED, Index m, Index count,
                     Index *rows, Index *columns, Number *values, UserDataPtr data)
{
    const QpfProblem *p = problem_of(data);
    for (int k = 0; !values && k < count; k++)
        qpf_pattern_entry(&p->jacobian_pattern, n, k, &rows[k], &columns[k]);
    return !values || m == 0 || p->jacobian(x, memset(values, 0, count * sizeof *values), p->data);
}

static Bool hessian(Index n, Number *x, Bool is_new G_GNUC_UNUSED, Number weight,
                    Index m G_GNUC_UNUSED, Number *weights, Bool are_new G_GNUC_UNUSED, Index count,
                    Index *rows, Index *columns, Number *values, UserDataPtr data)
{
    const QpfProblem *p = problem_of(data);
    double *dense = ((Context *)data)->dense_hessian;
    if (!dense) {
        for (int k = 0; !values && k < count; k++)
            qpf_pattern_entry(&p->hessian_pattern, n, k, &rows[k], &columns[k]);
        return !values ||
               p->hessian(x, weight, weights, memset(values, 0, count * sizeof *values), p->data);
    }
    if (values &&
        !p->hessian(x, weight, weights, memset(dense, 0, (gsize)n * n * sizeof *dense), p->data))
        return FALSE;
    for (int i = 0, k = 0; i < n; i++) {
        for (int j = 0; j <= i; j++, k++) {
            if (values) {
                values[k] = dense[(gsize)i * n + j];
            } else {
                rows[k] = i;
                columns[k] = j;
            }
        }
    }
    return TRUE;
}

static Bool count_iteration(Index mode G_GNUC_UNUSED, Index iteration, Number f G_GNUC_UNUSED,
                            Number primal G_GNUC_UNUSED, Number dual G_GNUC_UNUSED,
                            Number mu G_GNUC_UNUSED, Number norm G_GNUC_UNUSED,
                            Number shift G_GNUC_UNUSED, Number dual_step G_GNUC_UNUSED,
                            Number step G_GNUC_UNUSED, Index trials G_GNUC_UNUSED, UserDataPtr data)
{
    ((Context *)data)->answer->iterations = iteration;
    return TRUE;
}

void qpf_peer_ipopt(QpfProblem *p, const QpfOptions *options, double tol, QpfAnswer *answer)
{
    (void)options;
    int n = p->n, m = p->m;
    gboolean dense = p->hessian && !p->hessian_pattern.sparse;
    g_autofree double *buffer = dense ? g_new(double, (gsize)n *n) : NULL;
    Context context = {p, buffer, answer};
    IpoptProblem ipopt =
        CreateIpoptProblem(n, p->lower + m, p->upper + m, m, m ? p->lower : NULL,
                           m ? p->upper : NULL, (int)qpf_pattern_size(&p->jacobian_pattern, m, n),
                           dense ? n * (n + 1) / 2 : p->hessian_pattern.count, 0, objective,
                           constraints, gradient, jacobian, hessian);
    memcpy(answer->x, p->start, n * sizeof(double));
    if (!ipopt)
        return;
    AddIpoptNumOption(ipopt, "tol", tol);
    AddIpoptIntOption(ipopt, "print_level", 0);
    AddIpoptStrOption(ipopt, "sb", "yes");
    if (p->maximise)
        AddIpoptNumOption(ipopt, "obj_scaling_factor", -1);
    if (!p->hessian)
        AddIpoptStrOption(ipopt, "hessian_approximation", "limited-memory");
    SetIntermediateCallback(ipopt, count_iteration);
    IpoptSolve(ipopt, answer->x, NULL, NULL, answer->multipliers, NULL, NULL, &context);
    answer->has_multipliers = TRUE;
    FreeIpoptProblem(ipopt);
}
