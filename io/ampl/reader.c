#include "io/ampl/reader.h"

#include "io/ampl/expression.h"

#include <stdlib.h>
#include <string.h>

typedef struct {
    QpfScanner s;
    QpfNlContents *out;
    QpfExpressions expressions;
    /* Of each constraint, objective and defined variable, whether its expression has been read; and
     * of the first two, whether its J or G segment has. */
    gboolean *has_expression, *has_list;
    gboolean has_limits, has_bounds;
    int listed, list_room; /* entries of the graph's lists */
    double jacobian_entries, gradient_entries;
} Reader;

static const char INCOMPLETE[] =
    "the file does not hold what its header promises; it is truncated or damaged";

static void note_segment(QpfScanner *s, gboolean *seen)
{
    if (*seen)
        qpf_scan_fail(s, "this segment appears twice");
    *seen = TRUE;
}

/* Returns its number among the constraints and then the objectives. */
static int scan_function(Reader *self, gboolean objective, gboolean *seen)
{
    const QpfNlHeader *h = &self->out->header;
    int index =
        qpf_scan_integer(&self->s, objective ? "the objective index" : "the constraint index", 0,
                         (objective ? h->objectives : h->m) - 1) +
        (objective ? h->m : 0);
    if (!self->s.error)
        note_segment(&self->s, &seen[index]);
    return index;
}

static void read_function(Reader *self, gboolean objective)
{
    QpfScanner *s = &self->s;
    const QpfNlHeader *h = &self->out->header;
    QpfGraph *graph = &self->out->graph;
    int index = scan_function(self, objective, self->has_expression),
        sense = objective ? qpf_scan_integer(s, "the objective's sense", 0, 1) : 0;
    qpf_scan_end_line(s);
    QpfOperand root = qpf_expression_read(&self->expressions);
    if (s->error || (objective && index != h->m + h->objective))
        return;
    *qpf_graph_root(graph, graph->first_row + MIN(index, h->m)) = root;
    self->out->maximise |= sense;
}

static void read_defined_variable(Reader *self)
{
    QpfScanner *s = &self->s;
    const QpfNlHeader *h = &self->out->header;
    QpfGraph *graph = &self->out->graph;
    int slot = qpf_scan_integer(s, "the defined variable's index", h->n, graph->first_row - 1),
        terms = qpf_scan_integer(s, "the number of linear terms", 0, graph->first_row);
    qpf_scan_integer(s, "the defined variable's user", 0, h->m + h->objectives);
    qpf_scan_end_line(s);
    QpfOperand sum = qpf_constant(0);
    for (int k = 0; k < terms && !s->error; k++) {
        QpfOperand term = {~qpf_expression_variable(&self->expressions), 0};
        term = qpf_graph_binary(graph, OP_TIMES, term, qpf_constant(qpf_scan_real(s)));
        sum = k == 0 ? term : qpf_graph_binary(graph, OP_PLUS, sum, term);
        qpf_scan_end_line(s);
    }
    QpfOperand rest = qpf_expression_read(&self->expressions);
    if (s->error)
        return;
    note_segment(s, &self->has_expression[h->m + h->objectives + slot - h->n]);
    *qpf_graph_root(graph, slot) = terms > 0 ? qpf_graph_binary(graph, OP_PLUS, sum, rest) : rest;
    g_array_append_val(graph->intermediates, slot);
}

/* Types 0 to 4 are a range, an upper limit, a lower one, none and an equality. */
static void read_limits(Reader *self, int first, int count, gboolean *seen)
{
    QpfScanner *s = &self->s;
    note_segment(s, seen);
    qpf_scan_end_line(s);
    for (int i = first; i < first + count && !s->error; i++) {
        char type = qpf_scan_key(s);
        if (type < '0' || type > '4')
            qpf_scan_fail(s, type == '5' ? "complementarity constraints cannot be solved"
                                         : "a limit of type 0 to 4 was expected");
        double lower = self->out->lower[i] =
            type == '1' || type == '3' ? -INFINITY : qpf_scan_real(s);
        self->out->upper[i] = type == '4' ? lower : type <= '1' ? qpf_scan_real(s) : INFINITY;
        qpf_scan_end_line(s);
    }
}

static void read_start(Reader *self, double *values, int size, const char *what)
{
    QpfScanner *s = &self->s;
    int count = qpf_scan_integer(s, "the number of starting values", 0, size);
    qpf_scan_end_line(s);
    for (int k = 0; k < count && !s->error; k++) {
        int index = qpf_scan_integer(s, what, 0, size - 1);
        values[index] = qpf_scan_real(s);
        qpf_scan_end_line(s);
    }
}

typedef struct {
    int column;
    double coefficient;
} Entry;

static int by_column(const void *a, const void *b)
{
    return ((const Entry *)a)->column - ((const Entry *)b)->column;
}

static void sort_list(QpfScanner *s, int count, int *columns, double *coefficients)
{
    g_autofree Entry *entries = g_new(Entry, count);
    for (int k = 0; k < count; k++)
        entries[k] = (Entry){columns[k], coefficients[k]};
    qsort(entries, count, sizeof *entries, by_column);
    for (int k = 0; k < count; k++) {
        columns[k] = entries[k].column;
        coefficients[k] = entries[k].coefficient;
        if (k > 0 && columns[k] == columns[k - 1])
            qpf_scan_fail(s, "the segment above lists variable %d twice", columns[k]);
    }
}

static void read_list(Reader *self, gboolean objective)
{
    QpfScanner *s = &self->s;
    const QpfNlHeader *h = &self->out->header;
    QpfGraph *graph = &self->out->graph;
    int index = scan_function(self, objective, self->has_list),
        count = qpf_scan_integer(s, "the number of entries", 1, h->n),
        *columns = graph->columns + self->listed;
    double *coefficients = graph->coefficients + self->listed;
    *(objective ? &self->gradient_entries : &self->jacobian_entries) += count;
    if (count > self->list_room - self->listed)
        qpf_scan_fail(s, "%s", INCOMPLETE);
    qpf_scan_end_line(s);
    gboolean is_sorted = TRUE;
    for (int k = 0; k < count && !s->error; k++) {
        columns[k] = qpf_scan_integer(s, "the variable index", 0, h->n - 1);
        coefficients[k] = qpf_scan_real(s);
        is_sorted &= k == 0 || columns[k] > columns[k - 1];
        qpf_scan_end_line(s);
    }
    if (!is_sorted && !s->error)
        sort_list(s, count, columns, coefficients);
    if (s->error || (objective && index != h->m + h->objective))
        return;
    graph->lists[MIN(index, h->m)] = (QpfSpan){self->listed, count};
    self->listed += count;
}

static void declare_function(Reader *self)
{
    QpfScanner *s = &self->s;
    int index = qpf_scan_integer(s, "the function index", 0, self->out->header.functions - 1);
    qpf_scan_integer(s, "the function type", 0, 1);
    qpf_scan_integer(s, "the number of arguments", -10000, 10000);
    g_autofree char *name = qpf_scan_text(s, FALSE);
    if (strlen(name) == 0 || strlen(name) > 120)
        qpf_scan_fail(s, "a function's name must have 1 to 120 characters");
    qpf_scan_end_line(s);
    if (!s->error)
        self->expressions.functions[index] = qpf_imports_find(&self->out->imports, name, &s->error);
}

/* The J segments tell as much. */
static void skip_column_counts(QpfScanner *s, const QpfNlHeader *h)
{
    int count = qpf_scan_integer(s, "the number of columns", h->n - 1, h->n - 1);
    qpf_scan_end_line(s);
    for (int k = 0; k < count && !s->error; k++) {
        qpf_scan_integer(s, "the column count", 0, h->jacobian_entries);
        qpf_scan_end_line(s);
    }
}

static void read_segment(Reader *self, char key)
{
    QpfScanner *s = &self->s;
    QpfNlContents *out = self->out;
    const QpfNlHeader *h = &out->header;
    out->has_multipliers |= key == 'd';
    if (key == 'C' || key == 'O')
        read_function(self, key == 'O');
    else if (key == 'J' || key == 'G')
        read_list(self, key == 'G');
    else if (key == 'V')
        read_defined_variable(self);
    else if (key == 'r')
        read_limits(self, 0, h->m, &self->has_limits);
    else if (key == 'b')
        read_limits(self, h->m, h->n, &self->has_bounds);
    else if (key == 'x')
        read_start(self, out->start + h->m, h->n, "the variable index");
    else if (key == 'd')
        read_start(self, out->start, h->m, "the constraint index");
    else if (key == 'F')
        declare_function(self);
    else if (key == 'S')
        qpf_suffix_scan(s, h, &out->suffixes);
    else if (key == 'k' || key == 'K')
        skip_column_counts(s, h);
    else
        qpf_scan_fail(s, "a segment was expected, not '%c'", g_ascii_isprint(key) ? key : '?');
}

static gboolean has_more(const QpfScanner *s)
{
    return s->at + (s->binary || *s->at > ' ' ? 0 : strspn(s->at, " \t\r\n\x1a")) < s->end;
}

static void read_body(Reader *self)
{
    QpfScanner *s = &self->s;
    QpfNlContents *out = self->out;
    const QpfNlHeader *h = &out->header;
    gsize sources = (gsize)h->m + h->n, functions = (gsize)h->m + h->objectives;
    g_autofree gboolean *seen = g_new0(gboolean, 2 * functions + h->all_defined + 1);
    g_autofree const QpfImport **imported = g_new0(const QpfImport *, h->functions + 1);
    qpf_graph_init(&out->graph, h->n, h->m, h->all_defined);
    self->has_list = seen;
    self->has_expression = seen + functions;
    self->expressions = (QpfExpressions){s, &out->graph, seen + 2 * functions, imported,
                                         .function_count = h->functions};
    self->list_room = (int)MIN((gint64)h->jacobian_entries + 2 * (gint64)h->n, G_MAXINT);
    out->graph.columns = g_new(int, self->list_room);
    out->graph.coefficients = g_new(double, self->list_room);
    out->lower = g_new0(double, 3 * sources);
    out->upper = out->lower + sources;
    out->start = out->upper + sources;
    for (const char *last = s->at;
         !s->error && has_more(s) && !qpf_deadline_passed(&out->graph.deadline, s->at - last);) {
        last = s->at;
        read_segment(self, qpf_scan_key(s));
    }
    g_free(self->expressions.stack);
    gboolean whole = self->has_bounds && (self->has_limits || h->m == 0) &&
                     self->jacobian_entries == h->jacobian_entries &&
                     self->gradient_entries == h->gradient_entries;
    for (gsize k = 0; k < functions + h->all_defined; k++)
        whole &= self->has_expression[k];
    if (!whole && !out->graph.deadline.passed)
        qpf_scan_fail(s, "%s", INCOMPLETE);
}

static void choose_objective(QpfScanner *s, int wanted, QpfNlContents *out)
{
    int count = out->header.objectives;
    out->header.objective = (wanted == QPF_NL_FIRST_OBJECTIVE ? MIN(count, 1) : wanted) - 1;
    if (wanted > count && !s->error)
        g_set_error(&s->error, QPF_ERROR, QPF_ERROR_OPTION,
                    "objno is %d, but the model has %d objective%s", wanted, count,
                    count == 1 ? "" : "s");
    if (wanted == QPF_NL_FIRST_OBJECTIVE && count > 1)
        out->note = g_strdup_printf("the model has %d objectives, and only the first is used; "
                                    "under -AMPL, objno=N chooses another",
                                    count);
}

gboolean qpf_nl_parse(const char *bytes, gsize length, int objective, QpfNlContents *out,
                      GError **error)
{
    Reader self = {.s = {bytes, bytes, bytes + length, .line = 1}, .out = out};
    qpf_nl_header_scan(&out->header, &self.s);
    choose_objective(&self.s, objective, out);
    if (!self.s.error)
        read_body(&self);
    if (self.s.error)
        g_propagate_error(error, self.s.error);
    return !self.s.error && !out->graph.deadline.passed;
}

void qpf_nl_contents_clear(QpfNlContents *contents)
{
    qpf_graph_clear(&contents->graph);
    qpf_imports_free(contents->imports);
    qpf_suffixes_clear(&contents->suffixes);
    g_free(contents->lower);
    g_free(contents->note);
}
