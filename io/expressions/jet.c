#include "io/expressions/jet.h"

#include "io/expressions/partials.h"

/* Runs over the set bits, from the lowest. */
#define FOR_INPUTS(p, inputs)                                                                      \
    for (guint64 rest_##p = (inputs), p; rest_##p && ((p) = __builtin_ctzll(rest_##p), 1);         \
         rest_##p &= rest_##p - 1)

#define UP_TO(p) ((G_GUINT64_CONSTANT(2) << (p)) - 1)

typedef struct {
    QpfFormulas *formulas;
    const int *pattern, *parameters; /* the next of each */
} Reader;

/* sum + a b. Terms that cancel leave a 0 that is a number: times infinity, it is undefined. */
static int add_product(QpfFormulas *f, int sum, int a, int b)
{
    if (a == QPF_ZERO || b == QPF_ZERO)
        return sum;
    sum = qpf_formula(f, OP_PLUS, sum, qpf_formula(f, OP_TIMES, a, b, 0), 0);
    return sum == QPF_ZERO ? qpf_formula(f, OP_COPY, QPF_ZERO, 0, 0) : sum;
}

static void chain(QpfFormulas *f, QpfPartials d, const QpfJet *a, const QpfJet *b, QpfJet *out)
{
    out->value = d.value;
    out->inputs = (d.a || d.aa || d.ab ? a->inputs : 0) | (d.b || d.bb || d.ab ? b->inputs : 0);
    FOR_INPUTS(p, out->inputs)
    {
        int ap = qpf_jet_first(a, (int)p), bp = qpf_jet_first(b, (int)p);
        out->first[p] = add_product(f, add_product(f, QPF_ZERO, d.a, ap), d.b, bp);
        /* The derivatives of d.a and d.b by input p. */
        int u = add_product(f, add_product(f, QPF_ZERO, d.aa, ap), d.ab, bp),
            v = add_product(f, add_product(f, QPF_ZERO, d.ab, ap), d.bb, bp);
        FOR_INPUTS(q, out->inputs & UP_TO(p))
        {
            int sum = add_product(f, QPF_ZERO, d.a, qpf_jet_second(a, (int)p, (int)q));
            sum = add_product(f, sum, d.b, qpf_jet_second(b, (int)p, (int)q));
            sum = add_product(f, sum, u, qpf_jet_first(a, (int)q));
            out->second[p * (p + 1) / 2 + q] = add_product(f, sum, v, qpf_jet_first(b, (int)q));
        }
    }
}

static int pick(QpfFormulas *f, int condition, int a, int b)
{
    return a == b ? a : qpf_formula(f, OP_IF, condition, a, b);
}

/* Derivatives are picked as values are, so the other branch may be undefined. */
static void branch(QpfFormulas *f, int condition, const QpfJet *a, const QpfJet *b, QpfJet *out)
{
    out->value = qpf_formula(f, OP_IF, condition, a->value, b->value);
    out->inputs = a->inputs | b->inputs;
    FOR_INPUTS(p, out->inputs)
    {
        out->first[p] = pick(f, condition, qpf_jet_first(a, (int)p), qpf_jet_first(b, (int)p));
        FOR_INPUTS(q, out->inputs & UP_TO(p))
        out->second[p * (p + 1) / 2 + q] = pick(f, condition, qpf_jet_second(a, (int)p, (int)q),
                                                qpf_jet_second(b, (int)p, (int)q));
    }
}

static void set_constant(QpfJet *jet, int value)
{
    jet->value = value;
    jet->inputs = 0;
}

// NOLINTNEXTLINE(misc-no-recursion): an element has few operators
static void read_jet(Reader *self, QpfJet *operands, QpfJet *out)
{
    QpfFormulas *f = self->formulas;
    int word = *self->pattern++, op = word & (QPF_PATTERN_SHIFT - 1),
        number = (word - op) / QPF_PATTERN_SHIFT;
    if (op == OP_LITERAL || op == OP_PARAMETER) {
        set_constant(out,
                     op == OP_LITERAL ? qpf_formula_literal(f, 0.5 * number) : *self->parameters++);
        return;
    }
    if (op == OP_INPUT) {
        out->value = qpf_formula(f, op, number, 0, 0);
        out->inputs = G_GUINT64_CONSTANT(1) << number;
        out->first[number] = QPF_ONE;
        out->second[number * (number + 3) / 2] = QPF_ZERO;
        return;
    }
    QpfJet *a = operands, *b = a + 1, *c = a + 2;
    for (int k = 0; k < 3; k++) {
        if (k < qpf_operator_arity(op))
            read_jet(self, operands + 3, &operands[k]);
        else
            set_constant(&operands[k], QPF_ZERO);
    }
    if (op == OP_IF) {
        branch(f, a->value, b, c, out);
    } else if (op == OP_MIN || op == OP_MAX) {
        branch(f, qpf_formula(f, op == OP_MIN ? OP_AT_MOST : OP_AT_LEAST, a->value, b->value, 0), a,
               b, out);
    } else if (op == OP_EXCESS) {
        chain(f, qpf_partials(f, OP_MINUS, a->value, b->value), a, b, c);
        set_constant(a, QPF_ZERO);
        branch(f, qpf_formula(f, OP_BELOW, c->value, QPF_ZERO, 0), a, c, out);
    } else {
        chain(f, qpf_partials(f, op, a->value, b->value), a, b, out);
    }
}

void qpf_jet_of_pattern(QpfFormulas *formulas, const int *pattern, const int *parameters,
                        QpfJet *work)
{
    read_jet(&(Reader){formulas, pattern, parameters}, work + 1, work);
}
