#include "io/trace/queue.h"

static const gint64 COMMIT_MICROSECONDS = 200000;
enum {
    BATCH_VALUES = 1 << 16,
    MAX_BATCH_ROWS = 1024
};

struct QpfQueue {
    QpfStore *store;
    GThread *thread;
    GMutex lock;
    GCond changed;
    QpfBatch *filling, *writing;
    gsize rows[QPF_TABLES];
    QpfTable table; /* of the row being added */
    gboolean full, finished;
    const QpfResult *result;
};

static QpfBatch *batches_new(const QpfStore *store)
{
    QpfBatch *batches = g_new0(QpfBatch, store->count);
    for (int i = 0; i < store->count; i++) {
        gsize width = MAX(qpf_series_width(&store->series[i]), 1);
        batches[i].capacity = CLAMP(BATCH_VALUES / width, 1, MAX_BATCH_ROWS);
        batches[i].row = g_new(gsize, batches[i].capacity);
        batches[i].values = g_new(double, batches[i].capacity *width);
    }
    return batches;
}

static void queue_free(QpfQueue *queue)
{
    QpfBatch *both[] = {queue->filling, queue->writing};
    for (gsize k = 0; k < G_N_ELEMENTS(both); k++) {
        for (int i = 0; i < queue->store->count; i++) {
            g_free(both[k][i].row);
            g_free(both[k][i].values);
        }
        g_free(both[k]);
    }
    g_mutex_clear(&queue->lock);
    g_cond_clear(&queue->changed);
    g_free(queue);
}

static gpointer write_until_finished(gpointer data)
{
    QpfQueue *queue = data;
    gint64 due = g_get_monotonic_time() + COMMIT_MICROSECONDS;
    qpf_store_open(queue->store);
    for (gboolean finished = FALSE; !finished;) {
        g_mutex_lock(&queue->lock);
        while (!queue->full && !queue->finished &&
               g_cond_wait_until(&queue->changed, &queue->lock, due))
            continue;
        gint64 now = g_get_monotonic_time();
        QpfBatch *taken = queue->filling;
        queue->filling = queue->writing;
        queue->writing = taken;
        queue->full = FALSE;
        finished = queue->finished;
        g_cond_broadcast(&queue->changed);
        g_mutex_unlock(&queue->lock);

        qpf_store_write(queue->store, taken);
        if (now >= due) {
            qpf_store_commit(queue->store);
            due = now + COMMIT_MICROSECONDS;
        }
    }
    qpf_store_close(queue->store, queue->result);
    return NULL;
}

QpfQueue *qpf_queue_new(QpfStore *store, GError **error)
{
    QpfQueue *queue = g_new0(QpfQueue, 1);
    queue->store = store;
    queue->filling = batches_new(store);
    queue->writing = batches_new(store);
    g_mutex_init(&queue->lock);
    g_cond_init(&queue->changed);
    queue->thread = g_thread_try_new("qpfree-trace", write_until_finished, queue, error);
    if (queue->thread)
        return queue;
    queue_free(queue);
    return NULL;
}

void qpf_queue_begin(QpfQueue *queue, QpfTable table)
{
    g_mutex_lock(&queue->lock);
    while (queue->full)
        g_cond_wait(&queue->changed, &queue->lock);
    queue->table = table;
}

double *qpf_queue_slot(QpfQueue *queue, int series)
{
    QpfBatch *batch = &queue->filling[series];
    batch->row[batch->count++] = queue->rows[queue->table];
    queue->full |= batch->count == batch->capacity;
    return batch->values + (batch->count - 1) * qpf_series_width(&queue->store->series[series]);
}

void qpf_queue_end(QpfQueue *queue)
{
    queue->rows[queue->table]++;
    if (queue->full)
        g_cond_broadcast(&queue->changed);
    g_mutex_unlock(&queue->lock);
}

void qpf_queue_finish(QpfQueue *queue, const QpfResult *result)
{
    g_mutex_lock(&queue->lock);
    queue->finished = TRUE;
    queue->result = result;
    g_cond_broadcast(&queue->changed);
    g_mutex_unlock(&queue->lock);
    g_thread_join(queue->thread);
    queue_free(queue);
}
