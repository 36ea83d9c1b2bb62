#include "io/trace/queue.h"

#include "core/base/lock.h"

static const gint64 COMMIT_MICROSECONDS = 200000;
enum {
    BATCH_VALUES = 1 << 16,
    MAX_BATCH_ROWS = 1024
};

struct QpfQueue {
    QpfStore *store;
    GThread *thread; /* NULL if the solver's thread writes */
    gint64 due;      /* of the next commit */
    pthread_mutex_t lock;
    pthread_cond_t changed;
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
    pthread_mutex_destroy(&queue->lock);
    pthread_cond_destroy(&queue->changed);
    g_free(queue);
}

static gboolean wait_until(QpfQueue *queue, gint64 due)
{
    struct timespec time = {due / G_USEC_PER_SEC, due % G_USEC_PER_SEC * 1000};
    return pthread_cond_clockwait(&queue->changed, &queue->lock, CLOCK_MONOTONIC, &time) == 0;
}

/* Takes the rows that are waiting, releases the lock and writes them. FALSE after the last. */
static gboolean write_and_unlock(QpfQueue *queue)
{
    gint64 now = g_get_monotonic_time();
    QpfBatch *taken = queue->filling;
    queue->filling = queue->writing;
    queue->writing = taken;
    queue->full = FALSE;
    gboolean finished = queue->finished;
    pthread_cond_broadcast(&queue->changed);
    pthread_mutex_unlock(&queue->lock);

    qpf_store_write(queue->store, taken);
    if (now >= queue->due) {
        qpf_store_commit(queue->store);
        queue->due = now + COMMIT_MICROSECONDS;
    }
    if (finished)
        qpf_store_close(queue->store, queue->result);
    return !finished;
}

static gpointer write_until_finished(gpointer data)
{
    QpfQueue *queue = data;
    qpf_store_open(queue->store);
    do {
        pthread_mutex_lock(&queue->lock);
        while (!queue->full && !queue->finished && wait_until(queue, queue->due))
            continue;
    } while (write_and_unlock(queue));
    return NULL;
}

/* Releases the lock, and has the rows written if it is time. */
static void hand_over(QpfQueue *queue)
{
    gboolean urgent = queue->full || queue->finished;
    if (!queue->thread && (urgent || g_get_monotonic_time() >= queue->due)) {
        write_and_unlock(queue);
        return;
    }
    if (urgent)
        pthread_cond_broadcast(&queue->changed);
    pthread_mutex_unlock(&queue->lock);
}

QpfQueue *qpf_queue_new(QpfStore *store, GError **error)
{
    QpfQueue *queue = g_new0(QpfQueue, 1);
    queue->store = store;
    queue->filling = batches_new(store);
    queue->writing = batches_new(store);
    pthread_mutex_init(&queue->lock, NULL);
    pthread_cond_init(&queue->changed, NULL);
    queue->due = g_get_monotonic_time() + COMMIT_MICROSECONDS;
    if (qpf_h5_is_held()) {
        qpf_store_open(store);
        return queue;
    }
    queue->thread = g_thread_try_new("qpfree-trace", write_until_finished, queue, error);
    if (queue->thread)
        return queue;
    queue_free(queue);
    return NULL;
}

void qpf_queue_begin(QpfQueue *queue, QpfTable table)
{
    pthread_mutex_lock(&queue->lock);
    while (queue->full)
        pthread_cond_wait(&queue->changed, &queue->lock);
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
    hand_over(queue);
}

void qpf_queue_finish(QpfQueue *queue, const QpfResult *result)
{
    pthread_mutex_lock(&queue->lock);
    queue->finished = TRUE;
    queue->result = result;
    hand_over(queue);
    if (queue->thread)
        g_thread_join(queue->thread);
    queue_free(queue);
}
