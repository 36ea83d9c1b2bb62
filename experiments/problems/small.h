/* A notation for small dense problems that keeps each formula beside its derivatives. Variables
 * and constraints are numbered from 1, as in the books. Only the lines asked for are evaluated. */
#ifndef EXPERIMENTS_PROBLEMS_SMALL_H
#define EXPERIMENTS_PROBLEMS_SMALL_H

#include "problems.h"

#include <math.h>
#include <string.h>

enum {
    QPF_SMALL_MAX = 10
};

typedef struct {
    int n;
    const double *x;
    double *f, *gradient, *c, *jacobian, *hessian;
    double objective_weight;
    const double *weights;
} QpfTerms;

typedef struct {
    void (*terms)(const QpfTerms *t);
    int n, m;
    int equalities; /* the last constraints are = 0, the others <= 0 */
    double optimum;
    double start[QPF_SMALL_MAX];
    const double *lower, *upper; /* NULL for none */
} QpfSmall;

QpfProblem *qpf_small_create(const QpfProblemSpec *spec, int size, GError **error);

#define LIST(...) ((const double[]){__VA_ARGS__})
#define INF INFINITY
#define SMALL(id, group, text, ...)                                                                \
    {                                                                                              \
        .size = sizeof(QpfProblemSpec), .name = (id), .help = (text), .set = (group),              \
        .create = qpf_small_create, .data = &(const QpfSmall)                                      \
        {                                                                                          \
            __VA_ARGS__                                                                            \
        }                                                                                          \
    }

#define HOCK_SCHITTKOWSKI(group, number, ...)                                                      \
    SMALL("hs" #number, group, "Hock-Schittkowski " #number, hs##number, __VA_ARGS__)

#define X(j) (t->x[(j)-1])
#define SQ(a) ((a) * (a))
#define PUT(wanted, to, ...)                                                                       \
    (void)((wanted) && memcpy(to, LIST(__VA_ARGS__), sizeof LIST(__VA_ARGS__)))

/* f, its gradient, c, and the gradient of c_i. Trailing zeros of a gradient may be left out. */
#define F(value) PUT(t->f, t->f, value)
#define DF(...) PUT(t->gradient, t->gradient, __VA_ARGS__)
#define C(...) PUT(t->c, t->c, __VA_ARGS__)
#define DC(i, ...) PUT(t->jacobian, t->jacobian + (gsize)((i)-1) * t->n, __VA_ARGS__)

/* Entry (j, k), j >= k, of the Hessian of f, and of c_i. */
#define HF(j, k, value)                                                                            \
    (void)(t->objective_weight != 0 &&                                                             \
           (t->hessian[((j)-1) * t->n + (k)-1] += t->objective_weight * (value)))
#define HC(i, j, k, value)                                                                         \
    (void)(t->hessian && (t->hessian[((j)-1) * t->n + (k)-1] += t->weights[(i)-1] * (value)))

/* The same for the whole diagonal. */
void qpf_small_add_diagonal(const QpfTerms *t, double weight, const double *values, gsize bytes);
#define HF_DIAGONAL(...)                                                                           \
    (t->objective_weight != 0 ? qpf_small_add_diagonal(t, t->objective_weight, LIST(__VA_ARGS__),  \
                                                       sizeof LIST(__VA_ARGS__))                   \
                              : (void)0)
#define HC_DIAGONAL(i, ...)                                                                        \
    (t->hessian ? qpf_small_add_diagonal(t, t->weights[(i)-1], LIST(__VA_ARGS__),                  \
                                         sizeof LIST(__VA_ARGS__))                                 \
                : (void)0)

#endif
