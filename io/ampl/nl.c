/* A problem whose functions the AMPL Solver Library (ASL) evaluates. */
#include "io/ampl/nl.h"

#include "core/lock.h"
#include "core/problem.h"
#include "core/text.h"
#include "io/ampl/vet.h"
#include "io/file.h"

#include <string.h>
#include <unistd.h>

#define NO_STDIO1
#include <asl.h>

/* ASL keeps the current model and its error state in globals. */
static pthread_mutex_t asl_lock = PTHREAD_MUTEX_INITIALIZER;

static const double HESSIAN_ENTRY_BYTES = 80;

typedef struct {
    ASL *asl;
    double *x;                           /* ASL takes it as writable */
    double *scratch;                     /* n + m + the Jacobian */
    gboolean has_gradient, has_jacobian; /* at x */
} Model;

typedef enum {
    OBJECTIVE,
    GRADIENT,
    CONSTRAINTS,
    JACOBIAN
} Request;

static void model_free(gpointer data)
{
    Model *self = data;
    QPF_LOCK(&asl_lock);
    ASL_free(&self->asl);
    g_free(self->x);
    g_free(self);
}

static void move_to(Model *self, const double *x)
{
    const ASL *asl = self->asl;
    if (memcmp(self->x, x, n_var * sizeof *x) != 0)
        self->has_gradient = self->has_jacobian = FALSE;
    memcpy(self->x, x, n_var * sizeof *x);
}

static gboolean ask(Model *self, Request request, double *values)
{
    ASL *asl = self->asl;
    fint failed = 0;
    if (request == OBJECTIVE)
        *values = objval(0, self->x, &failed);
    else if (request == GRADIENT)
        objgrd(0, self->x, values, &failed);
    else if (request == CONSTRAINTS)
        conval(self->x, values, &failed);
    else
        jacval(self->x, values, &failed);
    self->has_gradient |= request == GRADIENT && !failed;
    self->has_jacobian |= request == JACOBIAN && !failed;
    if (failed) { /* or ASL would trust what it half computed */
        err_jmp = NULL;
        x0kind = ASL_first_x;
    }
    return !failed;
}

static gboolean evaluate(Model *self, Request request, const double *x, double *values)
{
    QPF_LOCK(&asl_lock);
    set_cur_ASL(self->asl);
    move_to(self, x);
    return ask(self, request, values);
}

static gboolean objective(const double *x, double *values, gpointer data)
{
    return evaluate(data, OBJECTIVE, x, values);
}

static gboolean gradient(const double *x, double *values, gpointer data)
{
    return evaluate(data, GRADIENT, x, values);
}

static gboolean constraints(const double *x, double *values, gpointer data)
{
    return evaluate(data, CONSTRAINTS, x, values);
}

static gboolean jacobian(const double *x, double *values, gpointer data)
{
    return evaluate(data, JACOBIAN, x, values);
}

/* sphes has no error argument, and would exit without a place to jump to. */
static gboolean guarded_hessian(ASL *asl, double *objective_weights, const double *weights,
                                double *values)
{
    Jmp_buf escape;
    err_jmp = &escape;
    if (setjmp(escape.jb)) {
        err_jmp = NULL;
        return FALSE;
    }
    sphes(values, -1, n_obj ? objective_weights : NULL, n_con ? (double *)weights : NULL);
    err_jmp = NULL;
    return TRUE;
}

static gboolean hessian(const double *x, double objective_weight, const double *weights,
                        double *values, gpointer data)
{
    Model *self = data;
    ASL *asl = self->asl;
    QPF_LOCK(&asl_lock);
    set_cur_ASL(asl);
    move_to(self, x);
    /* sphes works from the first derivatives at the last point. */
    if (objective_weight != 0 && n_obj && !self->has_gradient &&
        !ask(self, GRADIENT, self->scratch))
        return FALSE;
    if (n_con && !self->has_jacobian && !ask(self, JACOBIAN, self->scratch))
        return FALSE;
    memset(self->scratch, 0, (n_obj + 1) * sizeof(double));
    self->scratch[0] = objective_weight;
    return guarded_hessian(asl, self->scratch, weights, values);
}

/* Has jacval write by rows, in the order of the pattern. */
static void describe_jacobian(ASL *asl, QpfProblem *problem)
{
    g_autofree int *rows = g_new(int, 2 * (gsize)nzc + 1);
    int *columns = rows + nzc, count = 0;
    for (int i = 0; i < n_con; i++) {
        for (cgrad *entry = Cgrad[i]; entry; entry = entry->next) {
            rows[count] = i;
            columns[count] = entry->varno;
            entry->goff = count++;
        }
    }
    qpf_problem_set_jacobian_pattern(problem, count, rows, columns);
}

static void describe_hessian(ASL *asl, QpfProblem *problem)
{
    int count = sphsetup(-1, n_obj > 0, n_con > 0, 1);
    g_autofree int *rows = g_new(int, (gsize)count + 1);
    for (int j = 0; j < n_var; j++)
        for (int p = sputinfo->hcolstarts[j]; p < sputinfo->hcolstarts[j + 1]; p++)
            rows[p] = j;
    qpf_problem_set_hessian_pattern(problem, count, rows, sputinfo->hrownos);
    qpf_problem_set_hessian(problem, hessian);
}

/* The first `count` lines of the file that has this ending in place of .nl; NULL if it is not
 * there or too short. */
static char **read_names(const char *stub, const char *ending, int count)
{
    g_autofree char *path = g_strconcat(stub, ending, NULL),
                    *text = qpf_file_read_text(path, NULL, NULL);
    if (!text)
        return NULL;
    g_auto(GStrv) lines = qpf_split_lines(text);
    for (char **line = lines; *line; line++)
        g_strchomp(*line);
    return (int)g_strv_length(lines) >= count ? g_steal_pointer(&lines) : NULL;
}

static QpfProblem *describe(ASL *asl, const char *path, const QpfVetted *vetted)
{
    g_autofree char *stub = g_strndup(path, strlen(path) - (g_str_has_suffix(path, ".nl") ? 3 : 0));
    g_autofree char *name = g_path_get_basename(stub);
    QpfProblem *problem = qpf_problem_new(name, n_var, n_con);
    problem->origin = g_canonicalize_filename(path, NULL);
    problem->digest = g_strdup_printf("%016" G_GINT64_MODIFIER "x",
                                      qpf_hash(0, vetted->body->str, vetted->body->len));

    Model *self = g_new0(Model, 1);
    self->asl = asl;
    self->x = g_new0(double, 2 * (gsize)n_var + nzc + n_obj + 1);
    self->scratch = self->x + n_var;
    qpf_problem_set_data(problem, self, model_free);
    if (n_obj > 0) {
        qpf_problem_set_objective(problem, objective, gradient);
        qpf_problem_set_maximise(problem, objtype[0] != 0);
    }
    qpf_problem_set_constraints(problem, constraints, jacobian);
    qpf_problem_set_bounds(problem, LUv, Uvx);
    qpf_problem_set_limits(problem, LUrhs, Urhsx);
    qpf_problem_set_start(problem, X0);
    for (int i = 0; pi0 && i < n_con; i++)
        pi0[i] = -pi0[i];
    qpf_problem_set_start_multipliers(problem, pi0, NULL);
    describe_jacobian(asl, problem);
    /* ASL exits if it runs out of memory, so a Hessian that might not fit is not offered. */
    if (vetted->hessian_entries < G_MAXINT / 2 &&
        qpf_memory_check(HESSIAN_ENTRY_BYTES * vetted->hessian_entries, "", "", NULL))
        describe_hessian(asl, problem);

    g_auto(GStrv) columns = read_names(stub, ".col", n_var);
    g_auto(GStrv) rows = read_names(stub, ".row", n_con);
    qpf_problem_set_names(problem, (const char *const *)columns, (const char *const *)rows);
    return problem;
}

/* ASL reads a header from a named file only. */
static gboolean load_header(ASL *asl, const QpfNlHeader *header, GError **error)
{
    g_autofree char *path = g_build_filename(g_get_tmp_dir(), "qpfree-XXXXXX.nl", NULL);
    g_autofree char *text = qpf_nl_header_text(header);
    int descriptor = g_mkstemp(path);
    if (descriptor < 0)
        return qpf_file_error(error, "create the temporary file", path);
    gboolean written = write(descriptor, text, strlen(text)) == (gssize)strlen(text);
    close(descriptor);
    return_nofile = 1;
    FILE *file = written ? jac0dim(path, (fint)strlen(path)) : NULL;
    if (file)
        (void)fclose(file);
    else
        qpf_file_error(error, "write the temporary file", path);
    unlink(path);
    return file != NULL;
}

static gboolean load_body(ASL *asl, const GString *body, GError **error)
{
    char complaint[400] = "";
    FILE *usual = Stderr, *captured = fmemopen(complaint, sizeof complaint - 1, "w");
    FILE *file = fmemopen(body->str, body->len, "rb");
    Stderr = captured;
    want_xpi0 = 3;
    int code = pfgh_read(file, ASL_return_read_err | ASL_findgroups | ASL_sep_U_arrays);
    Stderr = usual;
    (void)fclose(captured);
    if (code == ASL_readerr_none)
        return TRUE;
    (void)fclose(file); /* ASL closes it only on success */
    g_autofree char *cause = g_utf8_make_valid(g_strstrip(g_strdelimit(complaint, "\n", ' ')), -1);
    g_set_error(error, QPF_ERROR, QPF_ERROR_FILE,
                code == ASL_readerr_unavail
                    ? "an imported function is missing: %s; AMPLFUNC must name its library"
                    : "the AMPL Solver Library rejects it: %s",
                cause);
    return FALSE;
}

static QpfProblem *load(const QpfVetted *vetted, const char *path, GError **error)
{
    QPF_LOCK(&asl_lock);
    ASL *asl = ASL_alloc(ASL_read_pfgh);
    if (load_header(asl, &vetted->header, error) && load_body(asl, vetted->body, error))
        return describe(asl, path, vetted);
    ASL_free(&asl);
    return NULL;
}

QpfProblem *qpf_nl_read(const char *path, QpfNlHeader *header, GError **error)
{
    gsize length;
    g_autofree char *bytes = qpf_file_read_text(path, &length, error);
    if (!bytes)
        return NULL;
    QpfVetted vetted;
    gboolean sound = qpf_nl_vet(bytes, length, &vetted, error);
    g_clear_pointer(&bytes, g_free);
    QpfProblem *problem = sound ? load(&vetted, path, error) : NULL;
    *header = vetted.header;
    g_string_free(vetted.body, TRUE);
    if (!problem)
        g_prefix_error(error, "%s: ", path);
    return problem;
}

QpfProblem *qpf_problem_read_nl(const char *path, GError **error)
{
    QpfNlHeader header;
    return qpf_nl_read(path, &header, error);
}
