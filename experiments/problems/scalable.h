/* Families of problems that come in any size. */
#ifndef EXPERIMENTS_PROBLEMS_SCALABLE_H
#define EXPERIMENTS_PROBLEMS_SCALABLE_H

#include "problems.h"

QpfProblem *qpf_banded_create(const QpfProblemSpec *spec, int size, GError **error);
QpfProblem *qpf_obstacle_create(const QpfProblemSpec *spec, int size, GError **error);
QpfProblem *qpf_fit_create(const QpfProblemSpec *spec, int size, GError **error);
QpfProblem *qpf_tall_create(const QpfProblemSpec *spec, int size, GError **error);
QpfProblem *qpf_dense_create(const QpfProblemSpec *spec, int size, GError **error);
QpfProblem *qpf_entropy_create(const QpfProblemSpec *spec, int size, GError **error);
QpfProblem *qpf_control_create(const QpfProblemSpec *spec, int size, GError **error);

/* A problem called NAME:SIZE, whose data are `size` and then `extra` zeroed doubles. NULL, with an
 * error, if it does not fit in memory. */
typedef struct {
    int size;
    int rows; /* m */
    double table[];
} QpfFamilyData;

QpfProblem *qpf_family_new(const QpfProblemSpec *spec, int size, int n, int m, gsize extra,
                           QpfFamilyData **data, GError **error);

/* A new vector of `count` copies of `value`. */
double *qpf_family_constant(int count, double value);

/* Gives the problem a diagonal Hessian with `count` entries. */
void qpf_family_diagonal_hessian(QpfProblem *problem, QpfHessianFunc hessian, int count);

#endif
