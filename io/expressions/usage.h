/* Which functions need each intermediate. */
#ifndef IO_EXPRESSIONS_USAGE_H
#define IO_EXPRESSIONS_USAGE_H

#include "io/expressions/graph.h"

typedef struct {
    gboolean by_rows, by_objective;
    /* 1 if it occurs only once, as a term of a sum, which can then take in its terms; else 0 or 2.
     */
    int uses;
} QpfUsage;

/* For each slot from n. The caller frees it. */
QpfUsage *qpf_usage_find(const QpfGraph *graph);

#endif
