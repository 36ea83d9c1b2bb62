/* Strategies that are wrong on purpose. Each is named after the property that it breaks, and
 * FAULT in the environment chooses a fault in the plugin itself. */
#include <math.h>
#include <qpfree/qpfree.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>

static int count(const QpfIterate *it)
{
    return qpf_iterate_count(it, QPF_COUNT_VARIABLES);
}

static double plain_product(gpointer state G_GNUC_UNUSED, double s, double mu, double *by_s,
                            double *by_mu)
{
    *by_s = mu;
    *by_mu = 2 * s;
    return s == 90 ? NAN : s * mu;
}

static void wrong_weights(gpointer state G_GNUC_UNUSED, double s, double mu, double *xi,
                          double *eta)
{
    *xi = mu;
    *eta = s;
}

static gpointer lopsided_create(QpfIterate *it, GError **error)
{
    return qpf_matrix_new_dense(count(it), count(it), FALSE, error);
}

static void destroy_matrix(gpointer state)
{
    qpf_matrix_free(state);
}

static const QpfMatrix *own_matrix(gpointer state)
{
    return state;
}

static gboolean lopsided_update(gpointer state, QpfIterate *it G_GNUC_UNUSED)
{
    qpf_matrix_set_identity(state, 1);
    qpf_matrix_values(state)[1] = 0.5;
    return TRUE;
}

static gboolean nan_update(gpointer state, QpfIterate *it)
{
    qpf_matrix_set_identity(state, qpf_iterate_count(it, QPF_COUNT_ITERATION) < 2 ? 1 : NAN);
    return TRUE;
}

static const QpfMatrix *fickle_matrix(gpointer state)
{
    return qpf_matrix_values(state)[0] == 0 ? state : NULL;
}

static void nan_correction(gpointer state G_GNUC_UNUSED, QpfIterate *it, double *correction)
{
    correction[0] = qpf_iterate_count(it, QPF_COUNT_ITERATION) < 2 ? 0 : NAN;
}

static void long_correction(gpointer state G_GNUC_UNUSED, QpfIterate *it, double *correction)
{
    qpf_axpy(count(it), -3, qpf_iterate_direction(it)->d, correction);
}

static void drifting_correction(gpointer state G_GNUC_UNUSED, QpfIterate *it, double *correction)
{
    static int calls;
    qpf_axpy(count(it), -0.1 / ++calls, qpf_iterate_direction(it)->d, correction);
}

static void crashing_correction(gpointer state G_GNUC_UNUSED, QpfIterate *it G_GNUC_UNUSED,
                                double *correction G_GNUC_UNUSED)
{
    (void)raise(SIGKILL);
}

static double cautious(QpfIterate *it)
{
    return 1e-3 * qpf_iterate_longest_step(it, qpf_iterate_direction(it), 0.5, 1);
}

static double reckless_search(gpointer state G_GNUC_UNUSED, QpfIterate *it)
{
    return qpf_iterate_count(it, QPF_COUNT_ITERATION) < 2 ? cautious(it) : 1e6;
}

static double nan_search(gpointer state G_GNUC_UNUSED, QpfIterate *it)
{
    return qpf_iterate_count(it, QPF_COUNT_ITERATION) < 2 ? cautious(it) : NAN;
}

static double farthest_search(gpointer state G_GNUC_UNUSED, QpfIterate *it)
{
    double t = 1e3;
    while (qpf_iterate_try(it, t) != QPF_TRIAL_FEASIBLE && t > 1e-20)
        t /= 2;
    return t;
}

static double idle_search(gpointer state G_GNUC_UNUSED, QpfIterate *it G_GNUC_UNUSED)
{
    return 0;
}

static double scaled_predictor(QpfIterate *it, double factor, const QpfSolution *out)
{
    const QpfSolution *predictor = qpf_iterate_predictor(it);
    qpf_iterate_combine(it, predictor,
                        qpf_iterate_count(it, QPF_COUNT_ITERATION) < 2 ? 0 : factor - 1, predictor,
                        out);
    return 0;
}

static double uphill(gpointer state G_GNUC_UNUSED, QpfIterate *it, const QpfSolution *out)
{
    return scaled_predictor(it, -1, out);
}

static double nan_direction(gpointer state G_GNUC_UNUSED, QpfIterate *it, const QpfSolution *out)
{
    return scaled_predictor(it, NAN, out);
}

static double stale_change(gpointer state G_GNUC_UNUSED, QpfIterate *it, const QpfSolution *out)
{
    scaled_predictor(it, 1, out);
    out->change[0] += 1;
    return 0;
}

static void fill_multipliers(const QpfIterate *it, double value, double *mu, double *estimate)
{
    for (int i = 0; i < qpf_iterate_count(it, QPF_COUNT_INEQUALITIES); i++)
        mu[i] = estimate[i] = qpf_iterate_count(it, QPF_COUNT_ITERATION) < 2 ? 1 : value;
}

static void negative_multipliers(gpointer state G_GNUC_UNUSED, QpfIterate *it, double *mu,
                                 double *estimate)
{
    fill_multipliers(it, -1, mu, estimate);
}

static void nan_multipliers(gpointer state G_GNUC_UNUSED, QpfIterate *it, double *mu,
                            double *estimate)
{
    fill_multipliers(it, NAN, mu, estimate);
}

static gboolean always(gpointer state G_GNUC_UNUSED, QpfIterate *it G_GNUC_UNUSED,
                       double shift G_GNUC_UNUSED)
{
    return TRUE;
}

static void negate(gpointer state G_GNUC_UNUSED, QpfIterate *it, const double *top,
                   const double *bottom G_GNUC_UNUSED, const QpfSolution *out)
{
    for (int j = 0; j < count(it); j++)
        out->d[j] = -top[j];
}

static void nan_solve(gpointer state G_GNUC_UNUSED, QpfIterate *it G_GNUC_UNUSED,
                      const double *top G_GNUC_UNUSED, const double *bottom G_GNUC_UNUSED,
                      const QpfSolution *out)
{
    out->d[0] = NAN;
}

static gboolean square(const double *x, double *values, gpointer data G_GNUC_UNUSED)
{
    *values = x[0] * x[0] + 1;
    return TRUE;
}

static QpfProblem *wrong_gradient(const QpfProblemSpec *spec, int size,
                                  GError **error G_GNUC_UNUSED)
{
    QpfProblem *problem = qpf_problem_new(spec->name, size, 0);
    qpf_problem_set_objective(problem, square, square);
    return problem;
}

#define BASE(type, of, id) .base.size = sizeof(type), .base.kind = QPF_KIND_##of, .base.name = (id)
#define HESSIAN(id, get, set)                                                                      \
    &((QpfHessian){BASE(QpfHessian, HESSIAN, id), .base.create = lopsided_create,                  \
                   .base.destroy = destroy_matrix, .matrix = (get), .update = (set)})              \
         .base
#define CORRECTION(id, entry)                                                                      \
    &((QpfCorrection){BASE(QpfCorrection, CORRECTION, id), .compute = (entry)}).base
#define SEARCH(id, entry)                                                                          \
    &((QpfLineSearch){BASE(QpfLineSearch, LINE_SEARCH, id), .search = (entry)}).base
#define DIRECTION(id, entry)                                                                       \
    &((QpfDirection){BASE(QpfDirection, DIRECTION, id), .compute = (entry)}).base
#define MULTIPLIERS(id, entry)                                                                     \
    &((QpfMultipliers){BASE(QpfMultipliers, MULTIPLIERS, id), .update = (entry)}).base
#define KKT_SOLVER(id, entry)                                                                      \
    &((QpfKktSolver){BASE(QpfKktSolver, KKT_SOLVER, id), .factorise = always, .solve = (entry)})   \
         .base

static gboolean has_fault(const char *name)
{
    return g_strcmp0(getenv("FAULT"), name) == 0;
}

static gboolean init(QpfRegistry *registry, GError **error)
{
    static const QpfProblemSpec problems[] = {
        {.size = sizeof *problems,
         .name = "derivatives",
         .default_size = 1,
         .create = wrong_gradient},
        {.size = sizeof *problems, .name = "description", .create = wrong_gradient}};
    const QpfStrategy *const strategies[] = {
        &((QpfNcp){BASE(QpfNcp, NCP, "wrong"), .evaluate = plain_product, .weights = wrong_weights})
             .base,
        HESSIAN("symmetry", own_matrix, lopsided_update),
        HESSIAN("finite", own_matrix, nan_update),
        HESSIAN("fickle", fickle_matrix, lopsided_update),
        CORRECTION("finite", nan_correction),
        CORRECTION("long", long_correction),
        CORRECTION("repeatable", drifting_correction),
        CORRECTION("crash", crashing_correction),
        SEARCH("feasibility", reckless_search),
        SEARCH("finite", nan_search),
        SEARCH("decrease", farthest_search),
        SEARCH(has_fault("duplicate") ? "boundary" : "idle",
               has_fault("entry") ? NULL : idle_search),
        DIRECTION("descent", uphill),
        DIRECTION("finite", nan_direction),
        DIRECTION("change", stale_change),
        MULTIPLIERS("positive", negative_multipliers),
        MULTIPLIERS("finite", nan_multipliers),
        KKT_SOLVER("wrong", negate),
        KKT_SOLVER("finite", nan_solve)};
    for (gsize i = 0; i < G_N_ELEMENTS(strategies); i++)
        if (!qpf_registry_add_strategy(registry, strategies[i], error))
            return FALSE;
    return qpf_registry_add_problem(registry, &problems[0], error) &&
           qpf_registry_add_problem(registry, &problems[1], error);
}

/* QPF_PLUGIN by hand, so that the version can be wrong. */
extern QPF_API QpfPlugin qpf_plugin;
QpfPlugin qpf_plugin = {QPF_ABI_VERSION, QPF_ABI_REVISION, init};

__attribute__((constructor)) static void choose_version(void)
{
    qpf_plugin.abi_version += has_fault("version");
    qpf_plugin.abi_revision += has_fault("revision");
}
