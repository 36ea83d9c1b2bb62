#include "drivers/python/native/host.h"

#include "core/options/python.h"
#include "drivers/commands/program.h"
#include "drivers/python/native/entries.h"
#include "drivers/python/native/h5py_lock.h"
#include "drivers/python/native/model.h"
#include "drivers/python/native/problem.h"
#include "drivers/python/native/values.h"

#define HOOK_SCOPE QPF_PY_SCOPE(QPF_STATUS_EVALUATION_ERROR, NULL)

static gboolean load_plugin(QpfRegistry *registry, const char *path, GError **error)
{
    HOOK_SCOPE;
    g_autoptr(PyObject) entries = qpf_py_call("qpfree.plugin", "_load", "(N)", qpf_py_text(path));
    qpf_py_share_hdf5();
    return qpf_py_register(registry, entries, error);
}

static char **find_problems(const char *pattern, GError **error)
{
    HOOK_SCOPE;
    g_autoptr(PyObject) found = qpf_py_call("qpfree._s2mpj", "find", "(N)", qpf_py_text(pattern));
    char **words = qpf_py_words(found);
    if (!words)
        qpf_py_take_error(error, QPF_ERROR_PROBLEM);
    return words;
}

static QpfProblem *create_problem(const char *name, GError **error)
{
    HOOK_SCOPE;
    g_autoptr(PyObject) description =
        qpf_py_call("qpfree._s2mpj", "describe", "(N)", qpf_py_text(name));
    QpfProblem *problem = qpf_py_problem_new(description);
    if (!problem)
        qpf_py_take_error(error, QPF_ERROR_PROBLEM);
    return problem;
}

static char *check_rival(const char *name, char *const *words, GError **error)
{
    HOOK_SCOPE;
    g_autoptr(PyObject) version = qpf_py_call("qpfree._rival", "check", "(NN)", qpf_py_text(name),
                                              qpf_py_texts((const char *const *)words));
    char *text = g_strdup(version ? PyUnicode_AsUTF8(version) : NULL);
    if (!text)
        qpf_py_take_error(error, QPF_ERROR_OPTION);
    return text;
}

static gboolean run_rival(const char *name, char *const *words, QpfProblem *problem,
                          QpfRivalAnswer *answer, GError **error)
{
    HOOK_SCOPE;
    PyObject *x, *y;
    const char *status, *message;
    g_autoptr(PyObject) result =
        qpf_py_call("qpfree._rival", "run", "(NNN)", qpf_py_text(name),
                    qpf_py_texts((const char *const *)words), qpf_py_model_new(problem));
    if (!result ||
        !PyArg_ParseTuple(result, "OOddss", &x, &y, &answer->iterations, &answer->seconds, &status,
                          &message) ||
        !qpf_py_read(x, answer->x, qpf_problem_variables(problem), "x") ||
        !qpf_py_read(y, answer->multipliers, qpf_problem_constraints(problem), "the multipliers")) {
        qpf_py_take_error(error, QPF_ERROR_EVALUATION);
        return FALSE;
    }
    g_strlcpy(answer->status, status, sizeof answer->status);
    g_strlcpy(answer->message, message, sizeof answer->message);
    return TRUE;
}

void qpf_py_host_init(void)
{
    static const QpfPython hooks = {load_plugin, find_problems, create_problem, check_rival,
                                    run_rival};
    qpf_python_set(&hooks);
}

/* Takes the program's path and then its arguments. Returns the exit code, and the error or None. */
QPF_PY_FUNCTION(run_program)
{
    g_auto(GStrv) words = qpf_py_words(args);
    g_autoptr(GError) error = NULL;
    int code = 0;
    if (!words || !*words)
        return words ? PyErr_Format(PyExc_TypeError, "the program's path is missing") : NULL;
    qpf_py_share_hdf5();
    QPF_PY_UNLOCKED(code = qpf_program_run(g_intern_string(words[0]), words + 1, &error));
    (void)fflush(stdout);
    return Py_BuildValue("iN", code, qpf_py_text(error ? error->message : NULL));
}

PyMethodDef qpf_py_host_methods[] = {QPF_PY_METHOD(run_program), {0}};
