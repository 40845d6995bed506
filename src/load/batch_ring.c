#include "load/batch_ring.h"

#define RING_BATCHES 64

/* The other thread gets this many batches at a time, since waking it is costly. */
#define BATCHES_PER_TASK 16

static RowBatch *batch_at(const BatchRing *ring, size_t index)
{
    return &ring->batches[index % ring->batch_count];
}

static void store_batch(Host *host, BatchRing *ring, const RowBatch *batch)
{
    Vertex numbers[2 * BLOCK_ROWS];

    if (ring->has_integers) {
        integer_ids_add_rows(host, &ring->integers, batch->integers, batch->weights, batch->count);
        return;
    }
    id_dictionary_number(host, &ring->dictionary, &batch->records, numbers, 2 * batch->count);
    edge_blocks_append(host, ring->rows, numbers, batch->weights, batch->count);
}

static void store_batches(Host *host, void *context, size_t task)
{
    BatchRing *ring = context;

    for (size_t index = ring->stored; index < ring->handed_over; index++)
        store_batch(host, ring, batch_at(ring, index));
}

static void await_other_thread(BatchRing *ring)
{
    if (ring->stored < ring->handed_over)
        background_end(ring->host, &ring->job);
    ring->stored = ring->handed_over;
}

static void store_all(BatchRing *ring)
{
    await_other_thread(ring);
    ring->handed_over = ring->filled;
    store_batches(ring->host, ring, 0);
    ring->stored = ring->filled;
}

static void hand_over_if_due(BatchRing *ring)
{
    bool is_full = ring->filled - ring->stored == ring->batch_count;

    if (ring->filled - ring->handed_over < BATCHES_PER_TASK ||
        !(is_full || background_is_done(ring->host)))
        return;
    await_other_thread(ring);
    ring->handed_over += BATCHES_PER_TASK;
    background_begin(ring->host, &ring->job, store_batches, ring);
}

static void replace_batches(BatchRing *ring, size_t size)
{
    host_free(ring->host, ring->batches);
    ring->batches = HOST_ARRAY(ring->host, RowBatch, size);
    ring->batch_count = size;
}

static RowBatch *start_batch(BatchRing *ring)
{
    RowBatch *batch = batch_at(ring, ring->filled);

    batch->count = 0;
    batch->records = (IdBatch){.words = batch->record_room, .capacity = BATCH_WORDS};
    return batch;
}

static void take_batch(BatchRing *ring, bool is_last)
{
    RowBatch *batch = batch_at(ring, ring->filled++);

    ring->sent_rows += batch->count;

    /* A ring of batches that outgrew their room could take any amount of memory. */
    if (is_last || ring->batch_count == 1 || batch->records.owns_words) {
        store_all(ring);
        id_batch_free(ring->host, &batch->records);
    } else
        hand_over_if_due(ring);
}

static RowBatch *begin(Host *host, BatchRing *ring)
{
    ring->host = host;
    replace_batches(ring, 1);
    return start_batch(ring);
}

RowBatch *batch_ring_begin_integers(Host *host, BatchRing *ring, EdgeBlocks *rows, uint64_t salt)
{
    *ring =
        (BatchRing){.rows = rows, .has_integers = true, .integers = integer_ids_create(rows, salt)};
    return begin(host, ring);
}

RowBatch *batch_ring_begin_records(Host *host, BatchRing *ring, EdgeBlocks *rows,
                                   IdEquality equality)
{
    *ring = (BatchRing){.rows = rows, .dictionary = {equality}};
    return begin(host, ring);
}

/* Integers that need no look-up cost less to store than to hand over. */
static bool is_worth_a_thread(const BatchRing *ring)
{
    return ring->sent_rows >= PARALLEL_MIN_ITEMS &&
           (ring->has_integers ? ring->integers.hashed : !ring->dictionary.equality.test);
}

RowBatch *batch_ring_send(BatchRing *ring)
{
    take_batch(ring, false);
    if (ring->batch_count == 1 && is_worth_a_thread(ring) && background_prepare(ring->host))
        replace_batches(ring, RING_BATCHES);
    return start_batch(ring);
}

void batch_ring_finish(BatchRing *ring)
{
    take_batch(ring, true);
    host_free(ring->host, ring->batches);
}
