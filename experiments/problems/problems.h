/* The built-in problems. Like a plugin, this folder uses the public headers only. */
#ifndef EXPERIMENTS_PROBLEMS_PROBLEMS_H
#define EXPERIMENTS_PROBLEMS_PROBLEMS_H

#include <qpfree/registry.h>

gboolean qpf_register_problems(QpfRegistry *registry, GError **error);

/* Each list ends with an entry that has no name. */
extern const QpfProblemSpec qpf_problems_hs19[], qpf_problems_outside[], qpf_problems_equality[],
    qpf_problems_degenerate[], qpf_problems_scalable[];

/* The known least value of a small built-in problem; NaN for any other. */
double qpf_small_optimum(const QpfProblemSpec *spec);

#endif
