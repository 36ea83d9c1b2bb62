#include "io/expressions/hessian.h"

#include <qpfree/base.h>
#include <string.h>

/* What the solver needs for an entry, with its copies and its factor. */
static const double ENTRY_BYTES = 80;

static gboolean fits(double entries)
{
    return entries < G_MAXINT / 4.0 && qpf_memory_check(ENTRY_BYTES * entries, "", "", NULL);
}

static void accumulate(int *starts, int count)
{
    for (int k = 0; k < count; k++)
        starts[k + 1] += starts[k];
}

/* Without `cells`, counts the second derivatives by their higher slot, in starts[slot + 2]. With
 * it, lists their places by that slot, each holding the lower one. */
static void sort_places(const QpfTerms *terms, int *starts, int **cells)
{
    for (int b = 0; b < terms->batch_starts[QPF_GROUPS]; b++) {
        const QpfBatch *batch = terms->batches[b];
        for (int k = 0; k < batch->second_count; k++) {
            const int *p = qpf_batch_slots(batch, batch->second[k].p),
                      *q = qpf_batch_slots(batch, batch->second[k].q);
            int *places = batch->second_places + (gsize)k * batch->count;
            for (int e = 0; e < batch->count && !cells; e++)
                starts[MAX(p[e], q[e]) + 2]++;
            for (int e = 0; e < batch->count && cells; e++) {
                places[e] = MIN(p[e], q[e]);
                cells[starts[MAX(p[e], q[e]) + 1]++] = &places[e];
            }
        }
    }
}

/* Finds the pattern of W's lower triangle, by rows. */
static gboolean number_entries(QpfHessianPlan *self, const QpfTerms *terms)
{
    gsize total = 0;
    for (int b = 0; b < terms->batch_starts[QPF_GROUPS]; b++)
        total += (gsize)terms->batches[b]->count * terms->batches[b]->second_count;
    if (!fits(0.25 * (double)total))
        return FALSE;
    int *places = QPF_ARENA_NEW(&self->arena, int, total + 1);
    for (int b = 0; b < terms->batch_starts[QPF_GROUPS]; b++) {
        terms->batches[b]->second_places = places;
        places += (gsize)terms->batches[b]->count * terms->batches[b]->second_count;
    }
    g_autofree int *starts = g_new0(int, 2 * (gsize)terms->slots + 2);
    g_autofree int **cells = g_new(int *, total + 1);
    sort_places(terms, starts, NULL);
    accumulate(starts, terms->slots + 1);
    sort_places(terms, starts, cells);
    int *rows = (int *)g_array_set_size(self->rows, total + 1)->data,
        *columns = (int *)g_array_set_size(self->columns, total + 1)->data,
        *latest = starts + terms->slots + 2, count = 0; /* 1 + the last entry in each column */
    for (int row = 0; row < terms->slots; row++) {
        for (int k = starts[row], first = count; k < starts[row + 1]; k++) {
            int column = *cells[k];
            if (latest[column] <= first) {
                rows[count] = row;
                columns[count] = column;
                latest[column] = ++count;
            }
            *cells[k] = latest[column] - 1;
        }
        self->direct = row < terms->n ? count : self->direct;
    }
    self->mixed = count - self->direct;
    return TRUE;
}

static void list_neighbours(QpfHessianPlan *self, const QpfTerms *terms)
{
    const int *ends[] = {(const int *)self->rows->data, (const int *)self->columns->data};
    int *starts = self->neighbours.starts = QPF_ARENA_NEW(&self->arena, int, terms->slots + 2);
    self->neighbours.columns = QPF_ARENA_NEW(&self->arena, int, 2 * (gsize)self->mixed);
    self->neighbour_places = QPF_ARENA_NEW(&self->arena, int, 2 * (gsize)self->mixed);
    for (int pass = 0; pass < 2; pass++) {
        for (int k = self->direct; k < self->direct + self->mixed; k++) {
            for (int side = 0; side < (ends[0][k] == ends[1][k] ? 1 : 2); side++) {
                int at = starts[ends[side][k] + 2 - pass]++;
                if (pass == 1) {
                    self->neighbours.columns[at] = ends[1 - side][k];
                    self->neighbour_places[at] = k;
                }
            }
        }
        if (pass == 0)
            accumulate(starts, terms->slots + 1);
    }
}

static gboolean has_neighbours(const QpfHessianPlan *self, int slot)
{
    return self->neighbours.starts[slot + 1] > self->neighbours.starts[slot];
}

static void list_users(QpfHessianPlan *self, const QpfTerms *terms)
{
    const int *variables = (const int *)self->totals->columns->data;
    int *starts = self->users.starts = QPF_ARENA_NEW(&self->arena, int, terms->n + 2);
    self->users.columns = QPF_ARENA_NEW(&self->arena, int, self->totals->columns->len + 1);
    self->user_places = QPF_ARENA_NEW(&self->arena, int, self->totals->columns->len + 1);
    for (int pass = 0; pass < 2; pass++) {
        for (int k = 0; k < terms->functions; k++) {
            QpfSpan span =
                has_neighbours(self, terms->slot_of[k]) ? self->totals->spans[k] : (QpfSpan){0};
            for (int p = span.first; p < span.first + span.count; p++) {
                int at = starts[variables[p] + 2 - pass]++;
                if (pass == 1) {
                    self->users.columns[at] = terms->slot_of[k];
                    self->user_places[at] = p;
                }
            }
        }
        if (pass == 0)
            accumulate(starts, terms->n + 1);
    }
}

/* Slot v's row of G, up to column j; `*columns` points at v itself for a variable. */
static inline QpfSpan row_of(const QpfHessianPlan *self, const int *v, int j, const int **columns)
{
    const QpfTerms *terms = self->totals->terms;
    if (*v < terms->n) {
        *columns = v;
        return (QpfSpan){-1, *v <= j};
    }
    QpfSpan span = self->totals->spans[terms->function_of[*v]];
    *columns = (const int *)self->totals->columns->data + span.first;
    int low = 0;
    while (low < span.count) {
        int middle = (low + span.count) / 2;
        if ((*columns)[middle] <= j)
            low = middle + 1;
        else
            span.count = middle;
    }
    return span;
}

static double most_product_entries(const QpfHessianPlan *self, const QpfTerms *terms)
{
    double sum = 0, touched = 1;
    const int *unused;
    for (int k = self->direct; k < self->direct + self->mixed; k++) {
        const int *u = &g_array_index(self->rows, int, k),
                  *v = &g_array_index(self->columns, int, k);
        sum += (*u == *v ? 0.5 : 1) * (1.0 + row_of(self, u, terms->n, &unused).count) *
               row_of(self, v, terms->n, &unused).count;
    }
    for (int j = 0; j < terms->n; j++)
        touched += has_neighbours(self, j) || self->users.starts[j + 1] > self->users.starts[j];
    return fmin(sum, 0.5 * touched * touched);
}

static gboolean find_product_pattern(QpfHessianPlan *self, const QpfTerms *terms,
                                     QpfDeadline *deadline)
{
    g_autofree int *marks = g_new0(int, 2 * (gsize)terms->n);
    int *found = marks + terms->n;
    self->product_starts = QPF_ARENA_NEW(&self->arena, int, terms->n + 1);
    self->product_starts[0] = self->direct;
    for (int j = 0; j < terms->n && !deadline->passed; j++) {
        int count = 0;
        for (int at = self->users.starts[j] - 1; at < self->users.starts[j + 1] && count <= j;
             at++) {
            int u = at < self->users.starts[j] ? j : self->users.columns[at];
            for (int k = self->neighbours.starts[u]; k < self->neighbours.starts[u + 1]; k++) {
                const int *columns;
                int length = row_of(self, &self->neighbours.columns[k], j, &columns).count;
                for (int p = 0; p < length; p++) {
                    if (marks[columns[p]] != j + 1)
                        found[count++] = columns[p];
                    marks[columns[p]] = j + 1;
                }
                qpf_deadline_passed(deadline, length + 1);
            }
        }
        g_array_append_vals(self->columns, found, count);
        for (int p = 0; p < count; p++)
            found[p] = j;
        g_array_append_vals(self->rows, found, count);
        self->product_starts[j + 1] = (int)self->columns->len;
    }
    return !deadline->passed;
}

gboolean qpf_hessian_plan_init(QpfHessianPlan *self, QpfTotals *totals, QpfDeadline *deadline)
{
    const QpfTerms *terms = totals->terms;
    *self = (QpfHessianPlan){totals, .rows = g_array_new(FALSE, FALSE, sizeof(int)),
                             .columns = g_array_new(FALSE, FALSE, sizeof(int))};
    if (!number_entries(self, terms))
        return FALSE;
    if (self->mixed > 0) {
        self->weights = QPF_ARENA_NEW(&self->arena, double, self->direct + self->mixed);
        list_neighbours(self, terms);
        g_autofree gboolean *wanted = g_new(gboolean, terms->functions);
        for (int k = 0; k < terms->functions; k++)
            wanted[k] = has_neighbours(self, terms->slot_of[k]);
        if (!qpf_totals_add(totals, wanted, deadline))
            return FALSE;
        list_users(self, terms);
    }
    if (!fits(self->direct + (self->mixed > 0 ? most_product_entries(self, terms) : 0)))
        return FALSE;
    g_array_set_size(self->rows, self->direct);
    g_array_set_size(self->columns, self->direct);
    return self->mixed == 0 || find_product_pattern(self, terms, deadline);
}

void qpf_hessian_plan_clear(QpfHessianPlan *self)
{
    g_clear_pointer(&self->rows, g_array_unref);
    g_clear_pointer(&self->columns, g_array_unref);
    qpf_arena_clear(&self->arena);
}

/* Adds factor × (row u of W G), up to column j, to the sums. Where W is 0, G may be undefined. */
static void add_row(const QpfHessianPlan *self, int u, double factor, int j)
{
    static const double one = 1;
    double *restrict sums = self->totals->sums;
    for (int k = self->neighbours.starts[u]; k < self->neighbours.starts[u + 1]; k++) {
        double weight = self->weights[self->neighbour_places[k]];
        if (weight == 0)
            continue;
        const int *columns;
        QpfSpan span = row_of(self, &self->neighbours.columns[k], j, &columns);
        const double *restrict values = span.first < 0 ? &one : self->totals->values + span.first;
        weight *= factor;
        if (span.count > 0 && columns[span.count - 1] - columns[0] == span.count - 1)
            for (int p = 0, first = columns[0]; p < span.count; p++)
                sums[first + p] += weight * values[p];
        else
            for (int p = 0; p < span.count; p++)
                sums[columns[p]] += weight * values[p];
    }
}

void qpf_hessian_multiply(const QpfHessianPlan *self, double *values)
{
    const int *columns = (const int *)self->columns->data;
    memcpy(values, self->weights, self->direct * sizeof *values);
    for (int j = 0; j < self->totals->terms->n; j++) {
        add_row(self, j, 1, j);
        for (int at = self->users.starts[j]; at < self->users.starts[j + 1]; at++)
            add_row(self, self->users.columns[at], self->totals->values[self->user_places[at]], j);
        for (int k = self->product_starts[j]; k < self->product_starts[j + 1]; k++) {
            values[k] = self->totals->sums[columns[k]];
            self->totals->sums[columns[k]] = 0;
        }
    }
}
