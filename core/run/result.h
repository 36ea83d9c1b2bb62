#ifndef CORE_RUN_RESULT_H
#define CORE_RUN_RESULT_H

#include <qpfree/solver.h>

enum {
    QPF_FIGURES = QPF_FIGURE_SECOND_ORDER + 1
};

struct QpfResult {
    QpfStatus status;
    char *message;
    char **notes;
    int n, m;
    double outside; /* evaluations of f beyond a row that is not kept feasible */
    double objective;
    double *x, *c;
    double *multipliers;         /* m, and then n */
    QpfCertificate *certificate; /* or NULL */
    double figures[QPF_FIGURES];
};

QpfResult *qpf_result_new(int n, int m);

/* The name of a figure in JSON and in traces. */
const char *qpf_figure_name(QpfFigure figure);

#endif
