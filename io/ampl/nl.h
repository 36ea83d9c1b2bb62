#ifndef IO_AMPL_NL_H
#define IO_AMPL_NL_H

#include "io/ampl/reader.h"

#include <qpfree/nl.h>
#include <qpfree/solver.h>

/* qpf_problem_read_nl, which gives up with QPF_ERROR_TIME after `seconds`, and fills `header`
 * unless that is NULL. `objective` is as for qpf_nl_parse. */
QpfProblem *qpf_nl_read(const char *path, int objective, double seconds, QpfNlHeader *header,
                        GError **error);

/* The solve code that stands for an ending. */
int qpf_ampl_code(QpfStatus status);

typedef struct {
    const char *message;
    int code;
    const QpfProblem *problem; /* NULL for a failure that has no point */
    const QpfResult *result;   /* NULL for the problem's start */
} QpfSol;

gboolean qpf_sol_write(const char *path, const QpfNlHeader *header, const QpfSol *solution,
                       GError **error);

#endif
