#include "load/integer_ids.h"

#include "base/sort.h"

#define HALF_WINDOW (UINT64_C(1) << 31)

/* The bitmap takes a quarter of a byte for each id in the range, so at most 3 bytes a row. */
#define DENSE_RANGE_PER_ROW 12

_Static_assert(2 * BLOCK_ROWS <= INTEGER_MAP_BATCH, "a block is one batch");

typedef struct RankedWord {
    uint32_t present;
    Vertex rank; /* of the word's first id */
} RankedWord;

typedef struct RankedBitmap {
    RankedWord *words;
    uint32_t least; /* the place in the window of its first bit */
} RankedBitmap;

IntegerIds integer_ids_create(EdgeBlocks *rows, uint64_t salt)
{
    return (IntegerIds){.rows = rows, .least = UINT32_MAX, .map = {.salt = salt}};
}

static void switch_to_hashing(Host *host, IntegerIds *ids)
{
    int64_t ends[2 * BLOCK_ROWS];

    for (int half = 0; half < 2; half++) {
        FOR_BLOCKS (host, block, ids->rows->halves[half].list) {
            for (size_t i = 0; i < 2 * block->count; i++)
                ends[i] = integer_of_key(ids->window_start + block->ends[i]);
            integer_map_number(host, &ids->map, ends, block->ends, 2 * block->count);
        }
    }
    ids->hashed = true;
}

static uint64_t window_around(int64_t id)
{
    uint64_t middle = greater(key_of_integer(id), HALF_WINDOW);

    return lesser(middle - HALF_WINDOW, UINT64_MAX - UINT32_MAX);
}

static bool place_in_window(IntegerIds *ids, const int64_t *ends, Vertex *places, size_t count)
{
    uint64_t start = ids->window_start;
    uint64_t least = ids->least;
    uint64_t most = ids->most;

    for (size_t i = 0; i < count; i++) {
        uint64_t place = key_of_integer(ends[i]) - start;

        least = lesser(least, place);
        most = greater(most, place);
        places[i] = (Vertex)place;
    }
    ids->least = (uint32_t)least;
    ids->most = (uint32_t)most;
    return most <= UINT32_MAX;
}

void integer_ids_add_rows(Host *host, IntegerIds *ids, const int64_t *ends, const double *weights,
                          size_t count)
{
    Vertex numbers[2 * BLOCK_ROWS];

    if (count == 0)
        return;
    if (ids->rows->count == 0)
        ids->window_start = window_around(ends[0]);
    if (!ids->hashed && !place_in_window(ids, ends, numbers, 2 * count))
        switch_to_hashing(host, ids);
    if (ids->hashed)
        integer_map_number(host, &ids->map, ends, numbers, 2 * count);
    edge_blocks_append(host, ids->rows, numbers, weights, count);
}

/* The builtin is a library call unless the whole build assumes a popcount instruction. */
static inline uint32_t count_bits(uint32_t x)
{
    x -= (x >> 1) & 0x55555555;
    x = (x & 0x33333333) + ((x >> 2) & 0x33333333);
    return (((x + (x >> 4)) & 0x0f0f0f0f) * 0x01010101) >> 24;
}

static void mark_present(Host *host, RankedBitmap bitmap, RowList list)
{
    FOR_BLOCKS (host, block, list) {
        for (size_t i = 0, end = 2 * block->count; i < end; i++) {
            uint32_t place = block->ends[i] - bitmap.least;

            bitmap.words[place / 32].present |= UINT32_C(1) << (place % 32);
        }
    }
}

static void rank_ends(const void *context, Vertex *ends, size_t count)
{
    RankedBitmap bitmap = *(const RankedBitmap *)context;

    for (size_t i = 0; i < count; i++) {
        uint32_t place = ends[i] - bitmap.least;
        RankedWord word = bitmap.words[place / 32];

        ends[i] = word.rank + count_bits(word.present & ((UINT32_C(1) << (place % 32)) - 1));
    }
}

static int64_t *rank_by_bitmap(Host *host, IntegerIds *ids, size_t *vertex_count)
{
    uint32_t least = ids->least;
    size_t word_count = (ids->most - least) / 32 + 1;
    RankedWord *words = HOST_ARRAY(host, RankedWord, word_count);
    RankedBitmap bitmap = {words, least};
    size_t count = 0;

    for (int half = 0; half < 2; half++)
        mark_present(host, bitmap, ids->rows->halves[half].list);
    FOR_RANGE (host, w, 0, word_count) {
        words[w].rank = (Vertex)count;
        count += count_bits(words[w].present);
    }
    if (count > MAX_VERTICES)
        host_fail(host, HOST_TOO_MANY_VERTICES);
    edge_blocks_rewrite(host, ids->rows, rank_ends, &bitmap);

    int64_t *sorted = HOST_ARRAY(host, int64_t, count);
    int64_t *next = sorted;

    FOR_RANGE (host, w, 0, word_count) {
        for (uint32_t bits = words[w].present; bits != 0; bits &= bits - 1)
            *next++ = integer_of_key(ids->window_start + least + 32 * w + __builtin_ctz(bits));
    }
    host_free(host, words);
    *vertex_count = count;
    return sorted;
}

int64_t *integer_ids_finish(Host *host, IntegerIds *ids, size_t *vertex_count)
{
    if (!ids->hashed) {
        if ((size_t)(ids->most - ids->least) < DENSE_RANGE_PER_ROW * ids->rows->count)
            return rank_by_bitmap(host, ids, vertex_count);
        switch_to_hashing(host, ids);
    }

    Vertex *ranks;
    int64_t *sorted = integer_map_finish(host, &ids->map, &ranks);

    edge_blocks_renumber(host, ids->rows, ranks);
    host_free(host, ranks);
    *vertex_count = ids->map.count;
    return sorted;
}
