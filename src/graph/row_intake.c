#include "graph/row_intake.h"

#define RING_BATCHES 64

/* Each thread sleeps until the other has done this many batches, since waking it is costly. */
#define BATCHES_PER_WAKING 16

/* Beyond this a batch holds a huge id, and every batch of the ring could come to hold one. */
#define OVERSIZED_BATCH_WORDS (4 * FULL_BATCH_WORDS)

static RowBatch *batch_at(const RowIntake *intake, size_t index)
{
    return &intake->ring[index % intake->ring_size];
}

static void store_batch(Host *host, void *context, size_t index)
{
    RowIntake *intake = context;
    const RowBatch *batch = batch_at(intake, index);
    Vertex numbers[2 * BLOCK_ROWS];

    if (intake->has_integers) {
        integer_ids_add_rows(host, &intake->integers, batch->integers, batch->weights,
                             batch->count);
        return;
    }
    id_dictionary_number(host, &intake->dictionary, &batch->records, numbers, 2 * batch->count);
    edge_rows_append(host, intake->rows, numbers, batch->weights, batch->count);
}

static void free_ring(RowIntake *intake)
{
    for (size_t i = 0; i < intake->ring_size; i++)
        id_batch_free(intake->helper.owner, &intake->ring[i].records);
    host_free(intake->helper.owner, intake->ring);
}

static RowBatch *replace_ring(RowIntake *intake, size_t size)
{
    free_ring(intake);
    intake->ring_size = size;
    return intake->ring = HOST_ARRAY(intake->helper.owner, RowBatch, size);
}

RowBatch *row_intake_begin_integers(Host *host, RowIntake *intake, EdgeRows *rows, uint64_t salt)
{
    *intake = (RowIntake){{host, store_batch, intake},
                          rows,
                          .has_integers = true,
                          .integers = integer_ids_create(rows, salt)};
    return replace_ring(intake, 1);
}

RowBatch *row_intake_begin_records(Host *host, RowIntake *intake, EdgeRows *rows,
                                   IdEquality equality)
{
    *intake = (RowIntake){{host, store_batch, intake}, rows, .dictionary = {equality}};
    return replace_ring(intake, 1);
}

RowBatch *row_intake_send(RowIntake *intake)
{
    Helper *helper = &intake->helper;
    RowBatch *sent = batch_at(intake, helper->posted);
    bool was_small = intake->sent_rows < HELPER_MIN_ITEMS;

    intake->sent_rows += sent->count;
    helper_post(helper, BATCHES_PER_WAKING);
    if (sent->records.capacity > OVERSIZED_BATCH_WORDS && intake->ring_size > 1) {
        helper_wait(helper, 0);
        id_batch_free(helper->owner, &sent->records);
    } else if (helper->posted % BATCHES_PER_WAKING == 0)
        helper_wait(helper, RING_BATCHES - BATCHES_PER_WAKING - 1);
    if (was_small && intake->sent_rows >= HELPER_MIN_ITEMS && !intake->dictionary.equality.test &&
        helper_start(helper))
        replace_ring(intake, RING_BATCHES);

    RowBatch *next = batch_at(intake, helper->posted);

    next->count = 0;
    next->records.word_count = 0;
    return next;
}

void row_intake_finish(RowIntake *intake)
{
    helper_post(&intake->helper, 1);
    helper_wait(&intake->helper, 0);
    free_ring(intake);
}
