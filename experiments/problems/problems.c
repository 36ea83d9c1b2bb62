#include "problems.h"

gboolean qpf_register_problems(QpfRegistry *registry, GError **error)
{
    static const QpfProblemSpec *const lists[] = {qpf_problems_hs19, qpf_problems_outside,
                                                  qpf_problems_equality, qpf_problems_degenerate,
                                                  qpf_problems_scalable};
    for (gsize i = 0; i < G_N_ELEMENTS(lists); i++)
        for (const QpfProblemSpec *spec = lists[i]; spec->name; spec++)
            if (!qpf_registry_add_problem(registry, spec, error))
                return FALSE;
    return TRUE;
}
