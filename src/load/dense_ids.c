#include "load/dense_ids.h"

#include "base/sort.h"
#include "base/threads.h"

#define WORD_BITS 32

/* The bitmap and its ranks take a quarter of a byte for each id in the range: 3 bytes a row. */
#define DENSE_RANGE_PER_ROW 12

/* The lanes' bitmaps together, or a table of all ranks, may take this much; the build takes it. */
#define SPARE_BYTES_PER_ROW 4
#define SPARE_BYTES_PER_VERTEX 16

typedef struct Ranker {
    IdWindow window;
    size_t word_count;
    uint32_t **marks; /* by lane; NULL until it has a task */
    uint32_t *present;
    Vertex *word_ranks; /* of each word's first id */
    size_t task_count;
    int64_t *ids;
    Vertex *ranks; /* by place in the range; NULL if that would be too large */
} Ranker;

bool ids_are_dense(const EdgeBlocks *rows, IdWindow window)
{
    return (size_t)(window.most - window.least) < DENSE_RANGE_PER_ROW * rows->count;
}

/* The builtin is a library call unless the whole build assumes a popcount instruction. */
static inline uint32_t count_bits(uint32_t x)
{
    x -= (x >> 1) & 0x55555555;
    x = (x & 0x33333333) + ((x >> 2) & 0x33333333);
    return (((x + (x >> 4)) & 0x0f0f0f0f) * 0x01010101) >> 24;
}

static void mark_ends(Host *host, void *context, Vertex *ends, size_t count)
{
    const Ranker *ranker = context;
    uint32_t least = ranker->window.least;

    if (!ranker->marks[host->lane])
        ranker->marks[host->lane] = HOST_ARRAY(host, uint32_t, ranker->word_count);

    uint32_t *marks = ranker->marks[host->lane];

    for (size_t i = 0; i < count; i++) {
        uint32_t place = ends[i] - least;

        marks[place / WORD_BITS] |= UINT32_C(1) << (place % WORD_BITS);
    }
}

/* Counts no work, since it is chance how many lanes took part. */
static void absorb_marks(Host *host, Ranker *ranker, uint32_t *marks)
{
    if (!ranker->present) {
        ranker->present = marks;
        return;
    }
    for (size_t word = 0; marks && word < ranker->word_count; word = host_loop_next(host, word))
        ranker->present[word] |= marks[word];
    host_free(host, marks);
}

/* Returns the number of ids. */
static size_t find_present(Host *host, EdgeBlocks *rows, Ranker *ranker)
{
    size_t lanes = lane_count(host, rows->count);
    size_t bitmaps = SPARE_BYTES_PER_ROW * rows->count / (ranker->word_count * sizeof(uint32_t));
    size_t count = 0;

    ranker->marks = HOST_ARRAY(host, uint32_t *, lanes);
    edge_blocks_visit(host, rows, greater(bitmaps, 1), mark_ends, ranker);
    for (size_t lane = 0; lane < lanes; lane++)
        absorb_marks(host, ranker, ranker->marks[lane]);
    host_free(host, ranker->marks);
    ranker->word_ranks = HOST_ARRAY(host, Vertex, ranker->word_count);
    FOR_RANGE (host, word, 0, ranker->word_count) {
        ranker->word_ranks[word] = (Vertex)count;
        count += count_bits(ranker->present[word]);
    }
    return count;
}

static void list_ids(Host *host, void *context, size_t task)
{
    Ranker ranker = *(const Ranker *)context;
    size_t end = share_begin(ranker.word_count, ranker.task_count, task + 1);

    for (size_t word = share_begin(ranker.word_count, ranker.task_count, task); word < end;
         word++) {
        Vertex rank = ranker.word_ranks[word];

        for (uint32_t bits = ranker.present[word]; bits != 0; bits &= bits - 1, rank++) {
            size_t place = WORD_BITS * word + __builtin_ctz(bits);

            ranker.ids[rank] = integer_of_key(ranker.window.base + ranker.window.least + place);
            if (ranker.ranks)
                ranker.ranks[place] = rank;
        }
        host_work(host, 1 + rank - ranker.word_ranks[word]);
    }
}

static void rank_ends(Host *host, void *context, Vertex *ends, size_t count)
{
    Ranker ranker = *(const Ranker *)context;

    for (size_t i = 0; i < count; i++) {
        uint32_t place = ends[i] - ranker.window.least;
        uint32_t lower_bits = (UINT32_C(1) << (place % WORD_BITS)) - 1;

        ends[i] = ranker.word_ranks[place / WORD_BITS] +
                  count_bits(ranker.present[place / WORD_BITS] & lower_bits);
    }
}

static void subtract_least(Host *host, void *context, Vertex *ends, size_t count)
{
    uint32_t least = ((const Ranker *)context)->window.least;

    for (size_t i = 0; i < count; i++)
        ends[i] -= least;
}

int64_t *dense_ids_rank(Host *host, EdgeBlocks *rows, IdWindow window, size_t *vertex_count)
{
    size_t range = (size_t)(window.most - window.least) + 1;
    Ranker ranker = {window, (range + WORD_BITS - 1) / WORD_BITS};
    size_t count = find_present(host, rows, &ranker);
    size_t spare_bytes = SPARE_BYTES_PER_ROW * rows->count + SPARE_BYTES_PER_VERTEX * count;
    bool has_gaps = count < range;

    if (count > MAX_VERTICES)
        host_fail(host, HOST_TOO_MANY_VERTICES);
    ranker.task_count = task_count_for(count);
    ranker.ids = LARGE_ARRAY(host, int64_t, count);
    if (has_gaps && range * sizeof(Vertex) <= spare_bytes / 2)
        ranker.ranks = LARGE_ARRAY(host, Vertex, range);
    run_parallel(host, count, ranker.task_count, list_ids, &ranker);
    if (ranker.ranks)
        edge_blocks_renumber(host, rows, ranker.ranks, window.least);
    else
        edge_blocks_visit(host, rows, MAX_TASK_COUNT, has_gaps ? rank_ends : subtract_least,
                          &ranker);
    host_free(host, ranker.present);
    host_free(host, ranker.word_ranks);
    host_free(host, ranker.ranks);
    *vertex_count = count;
    return ranker.ids;
}
