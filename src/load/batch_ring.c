#include "load/batch_ring.h"

#define RING_BATCHES 64

/* Each thread sleeps until the other has done this many batches, since waking it is costly. */
#define BATCHES_PER_WAKING 16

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

static void replace_ring(RowIntake *intake, size_t size)
{
    host_free(intake->helper.owner, intake->ring);
    intake->ring = HOST_ARRAY(intake->helper.owner, RowBatch, size);
    intake->ring_size = size;
}

static RowBatch *start_batch(RowIntake *intake)
{
    RowBatch *batch = batch_at(intake, intake->helper.posted);

    batch->count = 0;
    batch->records = (IdBatch){.words = batch->record_room, .capacity = BATCH_WORDS};
    return batch;
}

static void post_batch(RowIntake *intake)
{
    RowBatch *batch = batch_at(intake, intake->helper.posted);

    intake->sent_rows += batch->count;
    helper_post(&intake->helper, BATCHES_PER_WAKING);

    /* A ring of batches that outgrew their room could take any amount of memory. */
    if (batch->records.owns_words) {
        helper_wait(&intake->helper, 0);
        id_batch_free(intake->helper.owner, &batch->records);
    }
}

static RowBatch *begin(Host *host, RowIntake *intake)
{
    intake->helper = (Helper){host, store_batch, intake};
    replace_ring(intake, 1);
    return start_batch(intake);
}

RowBatch *row_intake_begin_integers(Host *host, RowIntake *intake, EdgeRows *rows, uint64_t salt)
{
    *intake =
        (RowIntake){.rows = rows, .has_integers = true, .integers = integer_ids_create(rows, salt)};
    return begin(host, intake);
}

RowBatch *row_intake_begin_records(Host *host, RowIntake *intake, EdgeRows *rows,
                                   IdEquality equality)
{
    *intake = (RowIntake){.rows = rows, .dictionary = {equality}};
    return begin(host, intake);
}

RowBatch *row_intake_send(RowIntake *intake)
{
    Helper *helper = &intake->helper;
    bool was_small = intake->sent_rows < HELPER_MIN_ITEMS;

    post_batch(intake);
    if (helper->posted % BATCHES_PER_WAKING == 0)
        helper_wait(helper, RING_BATCHES - BATCHES_PER_WAKING);
    if (was_small && intake->sent_rows >= HELPER_MIN_ITEMS && !intake->dictionary.equality.test &&
        helper_start(helper))
        replace_ring(intake, RING_BATCHES);
    return start_batch(intake);
}

void row_intake_finish(RowIntake *intake)
{
    post_batch(intake);
    helper_wait(&intake->helper, 0);
    host_free(intake->helper.owner, intake->ring);
}
