#include "io/expressions/formulas.h"

#include <string.h>

enum {
    FIRST_ROOM = 64
};

static guint64 bits_of(double value)
{
    guint64 bits;
    memcpy(&bits, &value, sizeof bits);
    return bits;
}

/* Where it is in the table, or belongs. */
static int *place_of(const QpfFormulas *self, const QpfFormula *f)
{
    const guint64 odd = G_GUINT64_CONSTANT(0x9e3779b97f4a7c15);
    guint64 bits = bits_of(f->value), hash = ((((bits ^ bits >> 32) + f->op) * odd + f->a) * odd +
                                              f->b + ((guint64)f->c << 20)) *
                                             odd;
    for (guint64 k = hash >> 32;; k++) {
        int *place = &self->table[k & (2 * self->room - 1)];
        const QpfFormula *g = &self->items[MAX(*place, 1) - 1];
        if (!*place || (g->op == f->op && g->a == f->a && g->b == f->b && g->c == f->c &&
                        bits_of(g->value) == bits))
            return place;
    }
}

static void resize(QpfFormulas *self, int room)
{
    if (room != self->room) {
        self->items = g_renew(QpfFormula, self->items, room);
        self->table = g_renew(int, self->table, 2 * (gsize)room);
    }
    self->room = room;
    memset(self->table, 0, 2 * (gsize)room * sizeof *self->table);
    for (int k = 0; k < self->count; k++)
        *place_of(self, &self->items[k]) = k + 1;
}

static int intern(QpfFormulas *self, QpfFormula f)
{
    if (self->count == self->room)
        resize(self, 2 * self->room);
    int *place = place_of(self, &f);
    if (!*place) {
        self->items[self->count] = f;
        *place = ++self->count;
    }
    return *place - 1;
}

void qpf_formulas_reset(QpfFormulas *self)
{
    int room = MAX(FIRST_ROOM, 4 * self->count > self->room ? self->room : self->room / 2);
    self->count = 0;
    resize(self, room);
    qpf_formula_literal(self, 0);
    qpf_formula_literal(self, 1);
}

void qpf_formulas_clear(QpfFormulas *self)
{
    g_free(self->items);
    g_free(self->table);
}

int qpf_formula_literal(QpfFormulas *self, double value)
{
    return intern(self, (QpfFormula){OP_LITERAL, .value = value == 0 ? 0 : value});
}

/* A formula that is equal to a + b or a × b, where a <= b; or −1. */
// NOLINTNEXTLINE(misc-no-recursion): each call takes off a sign
static int simplify_commuting(QpfFormulas *self, QpfOperator op, int a, int b)
{
    QpfFormula x = self->items[a], y = self->items[b];
    if (op == OP_PLUS)
        return a == QPF_ZERO       ? b
               : y.op == OP_NEGATE ? qpf_formula(self, OP_MINUS, a, y.a, 0)
               : x.op == OP_NEGATE ? qpf_formula(self, OP_MINUS, b, x.a, 0)
                                   : -1;
    if (a == QPF_ZERO || a == QPF_ONE)
        return a == QPF_ZERO ? a : b;
    /* Signs move outward, where products that differ only in them meet. */
    for (int k = 0, one = a, other = b; k < 2; k++, x = y, one = b, other = a) {
        if (x.op == OP_NEGATE || (x.op == OP_LITERAL && x.value == -1))
            return qpf_formula(
                self, OP_NEGATE,
                qpf_formula(self, op, qpf_formula(self, OP_NEGATE, one, 0, 0), other, 0), 0, 0);
    }
    return -1;
}

// NOLINTNEXTLINE(misc-no-recursion): as above
int qpf_formula(QpfFormulas *self, QpfOperator op, int a, int b, int c)
{
    if (op == OP_INPUT || op == OP_PARAMETER)
        return intern(self, (QpfFormula){op, a, .varies = op == OP_INPUT});
    gboolean commutes = op == OP_PLUS || op == OP_TIMES;
    if (commutes && a > b)
        return qpf_formula(self, op, b, a, c);
    const QpfFormula *x = &self->items[a], *y = &self->items[b], *z = &self->items[c];
    if (x->op == OP_LITERAL && y->op == OP_LITERAL && z->op == OP_LITERAL && op != OP_COPY)
        return qpf_formula_literal(self, qpf_operator_apply(op, x->value, y->value, z->value));
    gboolean varies = x->varies || y->varies || z->varies;
    if (op == OP_NEGATE && x->op == OP_NEGATE)
        return x->a;
    if (op == OP_MINUS && (a == QPF_ZERO || b == QPF_ZERO))
        return b == QPF_ZERO ? a : qpf_formula(self, OP_NEGATE, b, 0, 0);
    int simpler = commutes ? simplify_commuting(self, op, a, b) : -1;
    return simpler >= 0 ? simpler : intern(self, (QpfFormula){op, a, b, c, 0, varies});
}
