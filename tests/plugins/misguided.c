/* Strategies of the kinds that steer a run, wrong on purpose. Each is named after what it breaks.
 */
#include <math.h>
#include <qpfree/qpfree.h>

#define UNUSED G_GNUC_UNUSED

static void zero_scale(gpointer state UNUSED, QpfIterate *it UNUSED, QpfKnown known,
                       QpfScales *scales)
{
    scales->objective = known != QPF_KNOWN_OBJECTIVE;
}

static void drifting_scale(gpointer state UNUSED, QpfIterate *it UNUSED, QpfKnown known UNUSED,
                           QpfScales *scales)
{
    scales->objective *= 1.01;
}

static void vanishing_scale(gpointer state UNUSED, QpfIterate *it UNUSED, QpfKnown known UNUSED,
                            QpfScales *scales)
{
    scales->objective = 1e-30;
}

static gboolean always(gpointer state UNUSED, QpfIterate *it UNUSED, QpfKnown known UNUSED)
{
    return TRUE;
}

static double nan_penalty(gpointer state UNUSED, QpfIterate *it UNUSED,
                          const QpfSolution *solution UNUSED)
{
    return NAN;
}

static double plain_merit(gpointer state UNUSED, const QpfIterate *it UNUSED, double f,
                          const double *g UNUSED)
{
    return f;
}

static double steep_slope(gpointer state UNUSED, const QpfIterate *it, const QpfSolution *solution)
{
    return 3 * qpf_dot(qpf_iterate_count(it, QPF_COUNT_VARIABLES),
                       qpf_iterate_vector(it, QPF_VECTOR_GRADIENT), solution->d);
}

static gboolean accept_all(gpointer state UNUSED, QpfIterate *it UNUSED, double t UNUSED,
                           double rise UNUSED)
{
    return TRUE;
}

static void no_diagonal(gpointer state UNUSED, QpfIterate *it UNUSED, int attempt UNUSED,
                        double *c UNUSED)
{
}

static double no_shift(gpointer state UNUSED, QpfIterate *it UNUSED, int attempt UNUSED)
{
    return 0;
}

static double negative_shift(gpointer state UNUSED, QpfIterate *it UNUSED, int attempt UNUSED)
{
    return -1;
}

static gpointer create_number(QpfIterate *it, GError **error UNUSED)
{
    return qpf_iterate_alloc_vector(it, 1);
}

static gboolean alternate(gpointer state, QpfIterate *it UNUSED, const double *multipliers UNUSED)
{
    double *calls = state;
    return (int)++*calls % 2;
}

static gboolean eager(gpointer state UNUSED, QpfIterate *it UNUSED,
                      const double *multipliers UNUSED)
{
    return TRUE;
}

static const char *empty_reason(gpointer state UNUSED, QpfIterate *it UNUSED)
{
    return "";
}

static const char *at_once(gpointer state UNUSED, QpfIterate *it UNUSED)
{
    return "that will do";
}

static void loose_problem(gpointer state UNUSED, QpfIterate *it UNUSED, QpfPhase phase UNUSED,
                          QpfAuxiliary *problem)
{
    qpf_auxiliary_add_variable(problem, 1, 0, 1, 0);
}

static void unsound_problem(gpointer state, QpfIterate *it, QpfPhase phase, QpfAuxiliary *problem)
{
    loose_problem(state, it, phase, problem);
    qpf_auxiliary_add_row(problem, 1000, 1, 0, FALSE);
}

#define FINDS(name, finding)                                                                       \
    static QpfFinding name(gpointer state UNUSED, QpfIterate *it UNUSED,                           \
                           const QpfIterate *auxiliary UNUSED, gboolean ended UNUSED)              \
    {                                                                                              \
        return finding;                                                                            \
    }
FINDS(found, QPF_FINDING_FOUND)
FINDS(no_interior, QPF_FINDING_NO_INTERIOR)
FINDS(again, QPF_FINDING_AGAIN)
FINDS(stationary, QPF_FINDING_STATIONARY)

static void select_none(gpointer state UNUSED, QpfIterate *it, gboolean *member)
{
    for (int i = 0; i < qpf_iterate_count(it, QPF_COUNT_INEQUALITIES); i++)
        member[i] = FALSE;
}

/* It counts the iterations, and archives nothing. */
static void forgetful(gpointer state, QpfIterate *it, double *correction)
{
    double *steps = state;
    qpf_axpy(qpf_iterate_count(it, QPF_COUNT_VARIABLES), -0.01 / ++*steps,
             qpf_iterate_direction(it)->d, correction);
}

#define STRATEGY(type, of, id, ...)                                                                \
    &((type){{.size = sizeof(type), .kind = QPF_KIND_##of, .name = (id), .create = create_number}, \
             __VA_ARGS__})                                                                         \
         .base

static gboolean init(QpfRegistry *registry, GError **error)
{
    const QpfStrategy *const strategies[] = {
        STRATEGY(QpfScaling, SCALING, "positive", .compute = zero_scale),
        STRATEGY(QpfScaling, SCALING, "settles", .compute = drifting_scale, .outdated = always),
        STRATEGY(QpfScaling, SCALING, "vanishing", .compute = vanishing_scale),
        STRATEGY(QpfAcceptance, ACCEPTANCE, "finite", nan_penalty, plain_merit, steep_slope,
                 accept_all, NULL, FALSE),
        STRATEGY(QpfAcceptance, ACCEPTANCE, "decrease", NULL, plain_merit, steep_slope, accept_all,
                 NULL, FALSE),
        STRATEGY(QpfRegularisation, REGULARISATION, "grows", no_diagonal, no_shift, NULL),
        STRATEGY(QpfRegularisation, REGULARISATION, "finite", no_diagonal, negative_shift, NULL),
        STRATEGY(QpfStopping, STOPPING, "fickle", .converged = alternate),
        STRATEGY(QpfStopping, STOPPING, "reason", .gives_up = empty_reason),
        STRATEGY(QpfStopping, STOPPING, "eager", .converged = eager, .gives_up = at_once),
        STRATEGY(QpfFeasibility, FEASIBILITY, "claims", loose_problem, found, NULL),
        STRATEGY(QpfFeasibility, FEASIBILITY, "interior", loose_problem, no_interior, NULL),
        STRATEGY(QpfFeasibility, FEASIBILITY, "again", loose_problem, again, NULL),
        STRATEGY(QpfFeasibility, FEASIBILITY, "stationary", loose_problem, stationary, NULL),
        STRATEGY(QpfFeasibility, FEASIBILITY, "unsound", unsound_problem, found, NULL),
        STRATEGY(QpfWorkingSet, WORKING_SET, "empty", select_none),
        STRATEGY(QpfCorrection, CORRECTION, "forgetful", forgetful, NULL)};
    for (gsize i = 0; i < G_N_ELEMENTS(strategies); i++)
        if (!qpf_registry_add_strategy(registry, strategies[i], error))
            return FALSE;
    return TRUE;
}

QPF_PLUGIN(init);
