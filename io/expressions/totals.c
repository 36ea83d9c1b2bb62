#include "io/expressions/totals.h"

#include <qpfree/base.h>
#include <stdlib.h>

/* What an entry takes, with room for the arrays to grow. */
static const double ENTRY_BYTES = 32;

static const int *columns_of(const QpfTotals *self, QpfSpan span)
{
    return (const int *)self->columns->data + span.first;
}

static int ascending(const void *a, const void *b)
{
    return *(const int *)a - *(const int *)b;
}

/* Appends the variables of function k that `marks` does not yet have for it. Returns the work. */
static gsize gather(QpfTotals *self, int k, int *marks)
{
    const QpfTerms *terms = self->terms;
    gsize work = 1;
    for (int e = terms->edges.starts[k]; e < terms->edges.starts[k + 1]; e++) {
        QpfSpan span = self->spans[terms->function_of[terms->edges.columns[e]]];
        work += span.count;
        for (int p = 0; p < span.count; p++) {
            int j = columns_of(self, span)[p];
            if (marks[j] != k + 1)
                g_array_append_val(self->columns, j);
            marks[j] = k + 1;
        }
    }
    return work;
}

static QpfSpan mark_direct(const QpfTerms *terms, int k, int *marks)
{
    QpfSpan span = {terms->direct.starts[k], terms->direct.starts[k + 1] - terms->direct.starts[k]};
    for (int p = 0; p < span.count; p++)
        marks[terms->direct.columns[span.first + p]] = k + 1;
    return span;
}

static gboolean find_pattern(QpfTotals *self, int k, int *marks, QpfDeadline *deadline,
                             GError **error)
{
    int first = (int)self->columns->len;
    QpfSpan direct = mark_direct(self->terms, k, marks);
    g_array_append_vals(self->columns, self->terms->direct.columns + direct.first, direct.count);
    gsize work = gather(self, k, marks);
    QpfSpan span = self->spans[k] = (QpfSpan){first, (int)self->columns->len - first};
    int *columns = (int *)self->columns->data + first, sorted = 1;
    while (sorted < span.count && columns[sorted - 1] < columns[sorted])
        sorted++;
    if (sorted < span.count)
        qsort(columns, span.count, sizeof *columns, ascending);
    double bytes = self->columns->len < G_MAXINT / 8 ? ENTRY_BYTES * self->columns->len : INFINITY;
    return !qpf_deadline_passed(deadline, 10 * work) &&
           (first >> 20 == (int)self->columns->len >> 20 ||
            qpf_memory_check(bytes, "the gradients of the defined variables",
                             "make some of them variables, with equalities", error));
}

gboolean qpf_totals_init(QpfTotals *self, const QpfTerms *terms, QpfDeadline *deadline,
                         GError **error)
{
    *self = (QpfTotals){terms, g_new0(QpfSpan, terms->functions),
                        g_array_sized_new(FALSE, FALSE, sizeof(int), 1), NULL,
                        g_new0(double, terms->n)};
    g_autofree int *marks = g_new0(int, terms->n);
    for (int k = 0; k < terms->first_row; k++)
        if (!find_pattern(self, k, marks, deadline, error))
            return FALSE;
    guint length = self->columns->len;
    for (int k = terms->first_row; k < terms->first_row + terms->m && terms->first_row > 0; k++) {
        mark_direct(terms, k, marks);
        if (qpf_deadline_passed(deadline, gather(self, k, marks)))
            return FALSE;
        if (self->columns->len > length)
            return qpf_terms_refuse_unlisted(k - terms->first_row,
                                             g_array_index(self->columns, int, length), error);
    }
    self->values = g_new0(double, length + 1);
    return TRUE;
}

gboolean qpf_totals_add(QpfTotals *self, gboolean *wanted, QpfDeadline *deadline)
{
    const QpfTerms *terms = self->terms;
    int from = terms->group_starts[QPF_FOR_OBJECTIVE], to = terms->functions - 1;
    for (int k = to - 1; k >= from; k--)
        for (int e = terms->edges.starts[k]; e < terms->edges.starts[k + 1] && wanted[k]; e++)
            wanted[terms->function_of[terms->edges.columns[e]]] = TRUE;
    g_autofree int *marks = g_new0(int, terms->n);
    guint length = self->columns->len;
    gboolean fits = TRUE;
    for (int k = from; k < to && fits; k++)
        fits = !wanted[k] || find_pattern(self, k, marks, deadline, NULL);
    for (int k = from; k < to && !fits; k++)
        self->spans[k] = (QpfSpan){0};
    g_array_set_size(self->columns, fits ? self->columns->len : length);
    g_free(self->values);
    self->values = g_new0(double, self->columns->len + 1);
    return fits;
}

void qpf_totals_clear(QpfTotals *self)
{
    g_free(self->spans);
    g_clear_pointer(&self->columns, g_array_unref);
    g_free(self->values);
    g_free(self->sums);
}

/* Adds to `sums`. A branch that is not taken has a partial derivative of 0, and may be undefined.
 */
static void follow_edges(const QpfTotals *self, int k, const double *partials)
{
    const QpfTerms *terms = self->terms;
    const double *by_edge = partials + terms->direct.starts[terms->functions];
    for (int e = terms->edges.starts[k]; e < terms->edges.starts[k + 1]; e++) {
        QpfSpan span = self->spans[terms->function_of[terms->edges.columns[e]]];
        const int *columns = columns_of(self, span);
        double factor = by_edge[e];
        for (int p = 0; p < span.count && (factor != 0 || !terms->has_branches); p++)
            self->sums[columns[p]] += factor * self->values[span.first + p];
    }
}

void qpf_totals_find(const QpfTotals *self, QpfGroup group, const double *partials)
{
    const QpfTerms *terms = self->terms;
    int end = group == QPF_FOR_ROWS ? terms->first_row : terms->group_starts[group + 1];
    for (int k = terms->group_starts[group]; k < end; k++) {
        QpfSpan span = self->spans[k];
        if (span.count == 0)
            continue;
        for (int p = terms->direct.starts[k]; p < terms->direct.starts[k + 1]; p++)
            self->sums[terms->direct.columns[p]] = partials[p];
        follow_edges(self, k, partials);
        const int *columns = columns_of(self, span);
        for (int p = 0; p < span.count; p++) {
            self->values[span.first + p] = self->sums[columns[p]];
            self->sums[columns[p]] = 0;
        }
    }
}

void qpf_totals_complete_rows(const QpfTotals *self, const double *partials, double *jacobian)
{
    const QpfTerms *terms = self->terms;
    int offset = terms->direct.starts[terms->first_row];
    for (int k = terms->first_row; k < terms->first_row + terms->m && terms->first_row > 0; k++) {
        if (terms->edges.starts[k] == terms->edges.starts[k + 1])
            continue;
        follow_edges(self, k, partials);
        for (int p = terms->direct.starts[k]; p < terms->direct.starts[k + 1]; p++) {
            jacobian[p - offset] += self->sums[terms->direct.columns[p]];
            self->sums[terms->direct.columns[p]] = 0;
        }
    }
}
