/* The OpenMP runtimes that a problem or a plugin has brought into the process. */
#ifndef LINALG_OPENMP_H
#define LINALG_OPENMP_H

/* Gives each one thread from now on, and ends its idle threads. GCC's would otherwise wait for them
 * in a forked process, where they do not exist. */
void qpf_openmp_prepare_fork(void);

#endif
