/* Formulas for the value and the first two derivatives of a small expression, by forward symbolic
 * differentiation. */
#ifndef IO_EXPRESSIONS_JET_H
#define IO_EXPRESSIONS_JET_H

#include "io/expressions/formulas.h"
#include "io/expressions/graph.h"

/* A pattern lists an expression's operators, each before its operands. An input has its number
 * above this shift. So has a literal, which is an exponent, in halves. */
enum {
    QPF_PATTERN_SHIFT = 256,
    QPF_JETS = 1 + 3 * (QPF_MOST_OPERATORS + 1)
};

typedef struct {
    int value;
    guint64 inputs; /* a bit for each on which it depends; the other derivatives are not set */
    int first[QPF_MOST_INPUTS];
    int second[QPF_MOST_INPUTS * (QPF_MOST_INPUTS + 1) / 2]; /* the lower triangle, by rows */
} QpfJet;

/* `parameters` has the formula of each, in the order of the pattern. `work` has QPF_JETS entries,
 * and the first receives the result. */
void qpf_jet_of_pattern(QpfFormulas *formulas, const int *pattern, const int *parameters,
                        QpfJet *work);

static inline int qpf_jet_first(const QpfJet *jet, int p)
{
    return jet->inputs >> p & 1 ? jet->first[p] : QPF_ZERO;
}

/* For q <= p. */
static inline int qpf_jet_second(const QpfJet *jet, int p, int q)
{
    return jet->inputs >> p & jet->inputs >> q & 1 ? jet->second[p * (p + 1) / 2 + q] : QPF_ZERO;
}

#endif
