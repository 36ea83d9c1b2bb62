/* An element's pattern, apart from its data. */
#ifndef IO_EXPRESSIONS_ELEMENT_H
#define IO_EXPRESSIONS_ELEMENT_H

#include "io/expressions/graph.h"

enum {
    QPF_LONGEST_PATTERN = 2 * (3 * QPF_MOST_OPERATORS + 1) + QPF_MOST_INPUTS
};

typedef struct {
    int length, inputs, parameters;
    int pattern[QPF_LONGEST_PATTERN]; /* see jet.h */
    int slots[QPF_MOST_INPUTS];       /* each once, in the order in which they occur */
    double values[QPF_LONGEST_PATTERN];
} QpfElement;

/* `ref` must be a slot, or a nonlinear node that is not a call. */
void qpf_element_read(QpfElement *self, const QpfGraph *graph, int ref);

#endif
