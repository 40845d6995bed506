/* The loader on several threads. These also run under TSan. */
#include <string.h>

#include "harness.h"
#include "load/batch_ring.h"
#include "load/build.h"

#define ROW_COUNT (3 * PARALLEL_MIN_ITEMS + 77)
#define HUGE_ID_BYTES 200000

typedef enum IdStyle {
    DENSE_IDS,
    SPARSE_IDS,
    LATE_SPARSE_IDS,
    RECORD_IDS,
    ID_STYLES
} IdStyle;

typedef struct Loader {
    Host *host;
    IdStyle style;
    EdgeBlocks rows;
    BatchRing ring;
    bool had_thread;
    uint64_t work;
    Graph graph;
    int64_t *ids;
} Loader;

/* A row is a function of its index, so that a check can make it again. */
static int64_t end_of_row(IdStyle style, size_t row, int end)
{
    int64_t id = (int64_t)(mix_bits(2 * row + end) % (1 + row % 20000)) * 2 + end;

    return style == SPARSE_IDS || (style == LATE_SPARSE_IDS && row > ROW_COUNT / 2) ? id << 40 : id;
}

static double weight_of_row(size_t row)
{
    return 0.1 * (double)(1 + row % 7);
}

/* Sizes differ, a few are huge, and many hashes collide. */
static void add_record(Host *host, IdBatch *batch, int64_t id)
{
    size_t size = id % 5000 == 4999 ? HUGE_ID_BYTES : sizeof(id) + id % 23;
    IdRecord *record = id_batch_add(host, batch, size);

    memset(record->image, 1, size);
    record->image[0] = id;
    record->hash = (uint32_t)mix_bits(id / 3);
}

static void send_rows(void *context)
{
    Loader *loader = context;
    Host *host = loader->host;
    RowBatch *batch =
        loader->style == RECORD_IDS
            ? batch_ring_begin_records(host, &loader->ring, &loader->rows, (IdEquality){0})
            : batch_ring_begin_integers(host, &loader->ring, &loader->rows, 1);

    FOR_RANGE (host, row, 0, ROW_COUNT) {
        for (int end = 0; end < 2; end++) {
            int64_t id = end_of_row(loader->style, row, end);

            if (loader->style == RECORD_IDS)
                add_record(host, &batch->records, id);
            else
                batch->integers[2 * batch->count + end] = id;
        }
        batch->weights[batch->count++] = weight_of_row(row);
        if (row_batch_is_full(batch))
            batch_ring_send(&loader->ring);
    }
    loader->had_thread = host->pool != NULL;
    batch_ring_finish(&loader->ring);
}

static void load(Loader *loader)
{
    Host *host = loader->host;
    uint64_t work_before = host->work;
    size_t count;

    host->guard(host, send_rows, loader);
    if (loader->style == RECORD_IDS) {
        IdRecord **records = id_dictionary_finish(host, &loader->ring.dictionary);

        count = loader->ring.dictionary.count;
        loader->ids = HOST_ARRAY(host, int64_t, count);
        FOR_RANGE (host, v, 0, count)
            loader->ids[v] = (int64_t)records[v]->image[0];
    } else
        loader->ids = integer_ids_finish(host, &loader->ring.integers, &count);
    loader->graph = graph_build(host, &loader->rows, count, REPEATS_SUM);
    loader->work = host->work - work_before;
}

/* Checks every row by a fingerprint: the sum of weight times a hash of the ends. */
static void check_rows(const Loader *loader)
{
    const Graph *graph = &loader->graph;
    double expected = 0;
    double found = 0;

    for (size_t row = 0; row < ROW_COUNT; row++)
        expected += 2 * weight_of_row(row) *
                    (double)(mix_bits(end_of_row(loader->style, row, 0)) ^
                             mix_bits(end_of_row(loader->style, row, 1)));
    FOR_VERTICES (loader->host, v, graph) {
        FOR_ARCS (loader->host, arc, graph, v)
            found += graph->weights[arc] * (double)(mix_bits(loader->ids[v]) ^
                                                    mix_bits(loader->ids[graph->neighbors[arc]]));
    }
    CHECK(close_to(expected, found));
}

static void check_same_bytes(const Loader *a, const Loader *b)
{
    size_t count = a->graph.vertex_count;
    size_t arcs = graph_arc_count(&a->graph);

    CHECK(b->graph.vertex_count == count);
    CHECK(memcmp(a->ids, b->ids, count * sizeof(int64_t)) == 0);
    CHECK(memcmp(a->graph.offsets, b->graph.offsets, (count + 1) * sizeof(uint64_t)) == 0);
    CHECK(memcmp(a->graph.neighbors, b->graph.neighbors, arcs * sizeof(Vertex)) == 0);
    CHECK(!a->graph.weights ||
          memcmp((char *)a->graph.weights, (char *)b->graph.weights, arcs * sizeof(double)) == 0);
}

TEST(every_thread_count_loads_the_same_graph)
{
    int thread_counts[] = {2, 3, 8};

    for (int trial = 0; trial < 2 * ID_STYLES; trial++) {
        Loader empty = {host, trial / 2, {.weighted = trial % 2}};
        Loader alone = empty;

        host->max_threads = 1;
        load(&alone);
        CHECK(!host->pool);
        if (empty.rows.weighted)
            check_rows(&alone);
        for (int i = 0; i < 3; i++) {
            Loader helped = empty;

            host->max_threads = thread_counts[i];
            load(&helped);
            CHECK(helped.had_thread == (helped.style != DENSE_IDS) && host->pool);
            CHECK(alone.work == helped.work);
            check_same_bytes(&alone, &helped);
            threads_stop(host);
        }
        test_host_release_all((TestHost *)host);
    }
}

static bool load_escapes(TestHost *test_host, IdStyle style)
{
    sigjmp_buf escape;

    test_host->escape = &escape;
    test_host->polls = test_host->allocation_count = 0;
    if (sigsetjmp(escape, 0) != 0) {
        test_host_release_all(test_host);
        return true;
    }
    load(&(Loader){&test_host->host, style, {.weighted = true}});
    test_host_release_all(test_host);
    return false;
}

/* ASan and TSan would report a thread that went on into the freed memory. */
TEST(a_cancel_or_a_refused_allocation_ends_the_thread)
{
    TestHost *test_host = (TestHost *)host;

    for (IdStyle style = SPARSE_IDS; style <= RECORD_IDS; style += RECORD_IDS - SPARSE_IDS) {
        for (test_host->cancel_at = 1; load_escapes(test_host, style);)
            test_host->cancel_at += 1 + test_host->cancel_at / 5;
        CHECK(test_host->cancel_at > 100);
        test_host->cancel_at = 0;
        for (test_host->refuse_at = 1; load_escapes(test_host, style);)
            test_host->refuse_at += 1 + test_host->refuse_at / 8;
        CHECK(test_host->refuse_at > test_host->allocation_count &&
              test_host->allocation_count > 0);
        test_host->refuse_at = 0;
    }
}
