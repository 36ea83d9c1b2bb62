#include "io/expressions/imports.h"

const QpfImport *qpf_imports_find(QpfImports **imports G_GNUC_UNUSED, const char *name,
                                  GError **error)
{
    g_set_error(
        error, QPF_ERROR, QPF_ERROR_FILE,
        "an imported function is missing: %s; this qpfree was built without the AMPL Solver "
        "Library, whose header they need",
        name);
    return NULL;
}

/* With no function found, there is no call to check or evaluate. */
void qpf_imports_free(QpfImports *imports G_GNUC_UNUSED)
{
}

char *qpf_call_check(const QpfCall *call G_GNUC_UNUSED)
{
    return NULL;
}

void qpf_call_evaluate(const QpfCall *call G_GNUC_UNUSED, const double *values G_GNUC_UNUSED,
                       int order G_GNUC_UNUSED, double *out G_GNUC_UNUSED)
{
}
