/* Imported functions, from the libraries that AMPLFUNC names. A build without the AMPL Solver
 * Library's header has no_imports.c for them. */
#ifndef IO_EXPRESSIONS_IMPORTS_H
#define IO_EXPRESSIONS_IMPORTS_H

#include <qpfree/base.h>

typedef struct QpfImports QpfImports;
typedef struct QpfImport QpfImport;

typedef struct {
    const QpfImport *function;
    int count, reals, texts; /* of its arguments */
    int *places;             /* count: an index among the reals, or ~ one among the texts */
    int *slots;              /* reals */
    char *is_constant;       /* reals */
    char **strings;          /* texts, and then NULL */
} QpfCall;

static inline void qpf_call_free(QpfCall *call)
{
    g_free(call->places);
    g_free(call->slots);
    g_free(call->is_constant);
    g_strfreev(call->strings);
    g_free(call);
}

/* Loads the libraries into `*imports` if that is NULL. NULL, with an error, if none has the name.
 */
const QpfImport *qpf_imports_find(QpfImports **imports, const char *name, GError **error);

void qpf_imports_free(QpfImports *imports);

/* NULL, or what is wrong with its arguments, which the caller frees. */
char *qpf_call_check(const QpfCall *call);

/* Writes the value; from order 1 the first derivatives; and from order 2 the lower triangle of the
 * second, by rows. Those of that order are NaN if the function reports an error. */
void qpf_call_evaluate(const QpfCall *call, const double *values, int order, double *out);

#endif
