#include "load/batch_ring.h"

#define RING_BATCHES 64

/* Each thread sleeps until the other has done this many batches, since waking it is costly. */
#define BATCHES_PER_WAKING 16

static RowBatch *batch_at(const BatchRing *ring, size_t index)
{
    return &ring->batches[index % ring->batch_count];
}

static void store_batch(Host *host, void *context, size_t index)
{
    BatchRing *ring = context;
    const RowBatch *batch = batch_at(ring, index);
    Vertex numbers[2 * BLOCK_ROWS];

    if (ring->has_integers) {
        integer_ids_add_rows(host, &ring->integers, batch->integers, batch->weights, batch->count);
        return;
    }
    id_dictionary_number(host, &ring->dictionary, &batch->records, numbers, 2 * batch->count);
    edge_blocks_append(host, ring->rows, numbers, batch->weights, batch->count);
}

static void replace_batches(BatchRing *ring, size_t size)
{
    host_free(ring->helper.owner, ring->batches);
    ring->batches = HOST_ARRAY(ring->helper.owner, RowBatch, size);
    ring->batch_count = size;
}

static RowBatch *start_batch(BatchRing *ring)
{
    RowBatch *batch = batch_at(ring, ring->helper.posted);

    batch->count = 0;
    batch->records = (IdBatch){.words = batch->record_room, .capacity = BATCH_WORDS};
    return batch;
}

static void post_batch(BatchRing *ring)
{
    RowBatch *batch = batch_at(ring, ring->helper.posted);

    ring->sent_rows += batch->count;
    helper_post(&ring->helper, BATCHES_PER_WAKING);

    /* A ring of batches that outgrew their room could take any amount of memory. */
    if (batch->records.owns_words) {
        helper_wait(&ring->helper, 0);
        id_batch_free(ring->helper.owner, &batch->records);
    }
}

static RowBatch *begin(Host *host, BatchRing *ring)
{
    ring->helper = (Helper){host, store_batch, ring};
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

RowBatch *batch_ring_send(BatchRing *ring)
{
    Helper *helper = &ring->helper;
    bool was_small = ring->sent_rows < HELPER_MIN_ITEMS;

    post_batch(ring);
    if (helper->posted % BATCHES_PER_WAKING == 0)
        helper_wait(helper, RING_BATCHES - BATCHES_PER_WAKING);
    if (was_small && ring->sent_rows >= HELPER_MIN_ITEMS && !ring->dictionary.equality.test &&
        helper_start(helper))
        replace_batches(ring, RING_BATCHES);
    return start_batch(ring);
}

void batch_ring_finish(BatchRing *ring)
{
    post_batch(ring);
    helper_wait(&ring->helper, 0);
    host_free(ring->helper.owner, ring->batches);
}
