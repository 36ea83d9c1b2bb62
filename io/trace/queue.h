/* Carries rows from the solver to a thread that writes them. The thread also commits on a timer,
 * so a row reaches the disk even while the solver is inside a slow evaluation. If the solver's
 * thread keeps others out of HDF5, it writes the rows itself. */
#ifndef IO_TRACE_QUEUE_H
#define IO_TRACE_QUEUE_H

#include "io/trace/store.h"

typedef struct QpfQueue QpfQueue;

/* Borrows the store, which the thread opens. */
QpfQueue *qpf_queue_new(QpfStore *store, GError **error);

/* Between these two, one row of a table is added: a slot for each of its series that has one. */
void qpf_queue_begin(QpfQueue *queue, QpfTable table);
double *qpf_queue_slot(QpfQueue *queue, int series);
void qpf_queue_end(QpfQueue *queue);

/* Writes what is left and the result, closes the store and frees the queue. */
void qpf_queue_finish(QpfQueue *queue, const QpfResult *result);

#endif
