#include "../builtin.h"

enum {
    LARGEST_DENSE_ORDER = 1000
};

static const char *choose(const QpfIterate *it)
{
    if (qpf_iterate_has_exact_hessian(it))
        return "exact";
    return qpf_iterate_count(it, QPF_COUNT_VARIABLES) <= LARGEST_DENSE_ORDER ? "bfgs" : "lbfgs";
}

const QpfHessian qpf_hessian_auto = {
    .base = {.size = sizeof(QpfHessian),
             .kind = QPF_KIND_HESSIAN,
             .name = "auto",
             .help = "exact if the problem has it; else bfgs, or lbfgs above 1000 variables",
             .choose = choose},
};
