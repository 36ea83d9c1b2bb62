#include "io/ampl/expression.h"

enum {
    SUM = 54,
    PIECEWISE = 64,
    ALL = 70,
    ANY,
    OPERATORS = 74,
    LOGISTIC = 79,
    SIGNED_POWER
};

/* For each operator, the number of its operands: 1 to 3, or n for a counted list; p for a
 * piecewise-linear term; . if it is not supported. */
static const char SHAPES[OPERATORS + 1] =
    "2222222....nn1111...22222...222...13.11111111111211111n.........p.....nn.2";

/* An operator that waits for operands. A list is read as a chain of binary operators. */
typedef struct QpfNlFrame {
    int op, left, read, depth;
    int call;
    QpfOperand operands[2];
} Frame;

static gboolean is_constant(char key)
{
    return key == 'n' || key == 's' || key == 'l';
}

int qpf_expression_variable(const QpfExpressions *self)
{
    const QpfGraph *graph = self->graph;
    int index = qpf_scan_integer(self->s, "the variable index", 0, graph->first_row - 1);
    if (index >= graph->n && !self->is_defined[index - graph->n])
        qpf_scan_fail(self->s, "defined variable %d is used before its definition", index);
    return index;
}

/* Slopes with breakpoints between them, and then a variable. It is 0 at 0, so it is the slope there
 * times x, and a hinge that opens away from 0 at each breakpoint. */
static QpfOperand read_piecewise(const QpfExpressions *self)
{
    QpfScanner *s = self->s;
    QpfGraph *graph = self->graph;
    int slopes = qpf_scan_integer(s, "the number of slopes", 2, 1 << 24);
    g_autoptr(GArray) numbers = g_array_new(FALSE, FALSE, sizeof(double));
    QpfOperand x = qpf_constant(0), sum = x;
    for (int k = 1; k <= 2 * slopes && !s->error; k++) {
        qpf_scan_end_line(s);
        char key = qpf_scan_key(s);
        if (k < 2 * slopes && is_constant(key))
            g_array_append_vals(numbers, &(double){qpf_scan_constant(s, key)}, 1);
        else if (k == 2 * slopes && key == 'v')
            x.ref = ~qpf_expression_variable(self);
        else
            qpf_scan_fail(s, "a piecewise-linear term is malformed");
    }
    if (s->error)
        return sum;
    const double *at = (const double *)numbers->data;
    double middle = at[0];
    for (int k = 1; k < slopes; k++, at += 2) {
        QpfOperand breakpoint = qpf_constant(at[1]),
                   hinge = at[1] < 0 ? qpf_graph_binary(graph, OP_EXCESS, breakpoint, x)
                                     : qpf_graph_binary(graph, OP_EXCESS, x, breakpoint);
        middle = at[1] < 0 ? at[2] : middle;
        sum =
            qpf_graph_binary(graph, OP_PLUS, sum,
                             qpf_graph_binary(graph, OP_TIMES, hinge, qpf_constant(at[2] - at[0])));
    }
    return qpf_graph_binary(graph, OP_PLUS, sum,
                            qpf_graph_binary(graph, OP_TIMES, x, qpf_constant(middle)));
}

static void refuse_operator(QpfScanner *s, int op)
{
    if (op == LOGISTIC || op == SIGNED_POWER)
        qpf_scan_fail(s,
                      "the operator %s, which only newer versions of AMPL write, is not "
                      "supported; write it as %s",
                      op == LOGISTIC ? "logistic" : "signpow",
                      op == LOGISTIC ? "1 / (1 + exp(-x))" : "x * abs(x)^(p - 1)");
    else
        qpf_scan_fail(s, "operator o%d is not supported: it is not part of a smooth model", op);
}

/* Sets the frame's operator and its number of operands, or else `whole`. */
static void open_operator(const QpfExpressions *self, Frame *frame, QpfOperand *whole)
{
    QpfScanner *s = self->s;
    int op = qpf_scan_operator(s);
    char shape = (char)(op < OPERATORS ? SHAPES[op] : '.');
    frame->op = op == SUM ? OP_PLUS : op == ALL ? OP_AND : op == ANY ? OP_OR : op;
    if (shape == '.') {
        refuse_operator(s, op);
    } else if (shape == 'n' || shape == 'p') {
        qpf_scan_end_line(s);
        if (shape == 'p')
            *whole = read_piecewise(self);
        else
            frame->left =
                qpf_scan_integer(s, "the number of operands", op >= ALL ? 3 : 1, G_MAXINT / 8);
    } else {
        frame->left = shape - '0';
    }
}

static QpfOperand close_call(const QpfExpressions *self, const Frame *frame)
{
    g_autofree char *fault = qpf_call_check(self->graph->calls->pdata[frame->call]);
    if (fault)
        qpf_scan_fail(self->s, "%s", fault);
    return qpf_graph_call(self->graph, frame->call);
}

static void open_call(const QpfExpressions *self, Frame *frame, QpfOperand *whole)
{
    QpfScanner *s = self->s;
    int index = qpf_scan_integer(s, "the function index", 0, self->function_count - 1);
    if (!s->error && !self->functions[index])
        qpf_scan_fail(s, "function %d is used before it is declared", index);
    int count = qpf_scan_integer(s, "the number of arguments", 0, (int)MIN(10000, s->end - s->at));
    if (s->error)
        return;
    QpfCall *call = g_new(QpfCall, 1);
    *call = (QpfCall){self->functions[index], .places = g_new(int, count + 1),
                      .slots = g_new(int, count + 1), .is_constant = g_new(char, count + 1),
                      .strings = g_new0(char *, count + 1)};
    *frame = (Frame){OP_CALL, count, .call = (int)self->graph->calls->len};
    g_ptr_array_add(self->graph->calls, call);
    if (count == 0)
        *whole = close_call(self, frame);
}

/* Takes `text`, which is NULL for a number. */
static void add_argument(QpfGraph *graph, const Frame *frame, QpfOperand operand, char *text)
{
    QpfCall *call = graph->calls->pdata[frame->call];
    call->places[call->count++] = text ? ~call->texts : call->reals;
    if (text) {
        call->strings[call->texts++] = text;
    } else {
        call->is_constant[call->reals] = (char)(operand.ref == QPF_CONSTANT);
        call->slots[call->reals++] = qpf_graph_cut(graph, operand);
    }
}

/* Gives the frame an operand. If that was its last, returns its value. */
static inline QpfOperand deliver(const QpfExpressions *self, Frame *frame, QpfOperand operand,
                                 char *text)
{
    QpfGraph *graph = self->graph;
    int index = frame->read++;
    frame->left--;
    if (frame->op == OP_CALL) {
        add_argument(graph, frame, operand, text);
        return frame->left == 0 ? close_call(self, frame) : operand;
    }
    if (frame->op == OP_IF)
        return index == 2 ? qpf_graph_if(graph, frame->operands[0], frame->operands[1], operand)
                          : (frame->operands[index] = operand);
    if (index > 0)
        return frame->operands[0] = qpf_graph_binary(graph, frame->op, frame->operands[0], operand);
    return frame->left == 0 && qpf_operator_arity(frame->op) == 1
               ? qpf_graph_unary(graph, frame->op, operand)
               : (frame->operands[0] = operand);
}

static void check_depth(QpfExpressions *self, int height)
{
    Frame *frame = &self->stack[height];
    gboolean is_chained = height > 0 && frame->op <= OP_MINUS && frame[-1].op <= OP_MINUS;
    frame->depth = (height > 0 ? frame[-1].depth : 0) + !is_chained;
    if (frame->depth > QPF_NL_MAX_DEPTH || height >= QPF_NL_MAX_NESTING)
        qpf_scan_fail(self->s,
                      "an expression is nested too deeply; the limits are %d levels, or %d of sums "
                      "and differences",
                      QPF_NL_MAX_DEPTH, QPF_NL_MAX_NESTING);
}

QpfOperand qpf_expression_read(QpfExpressions *self)
{
    QpfScanner *s = self->s;
    for (int height = 0; !s->error && !qpf_deadline_passed(&self->graph->deadline, 5);) {
        if (height == self->room)
            self->stack = g_renew(Frame, self->stack, self->room = 2 * self->room + 64);
        Frame *frame = &self->stack[height];
        frame->left = frame->read = 0;
        QpfOperand operand = qpf_constant(0);
        char key = qpf_scan_key(s), *text = NULL;
        if (key == 'o')
            open_operator(self, frame, &operand);
        else if (key == 'v')
            operand.ref = ~qpf_expression_variable(self);
        else if (is_constant(key))
            operand.value = qpf_scan_constant(s, key);
        else if (key == 'f')
            open_call(self, frame, &operand);
        else if (key == 'h' && height > 0 && frame[-1].op == OP_CALL)
            text = qpf_scan_text(s, TRUE);
        else
            qpf_scan_fail(s, "an expression was expected");
        qpf_scan_end_line(s);
        if (frame->left > 0) {
            check_depth(self, height++);
            continue;
        }
        for (; height > 0; height--) {
            operand = deliver(self, &self->stack[height - 1], operand, g_steal_pointer(&text));
            if (self->stack[height - 1].left > 0)
                break;
        }
        if (height == 0)
            return operand;
    }
    return qpf_constant(0);
}
