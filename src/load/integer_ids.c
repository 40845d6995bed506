#include "load/integer_ids.h"

#include "base/sort.h"

#define HALF_WINDOW (UINT64_C(1) << 31)

_Static_assert(2 * BLOCK_ROWS <= INTEGER_MAP_BATCH, "a block is one batch");

IntegerIds integer_ids_create(EdgeBlocks *rows, uint64_t salt)
{
    return (IntegerIds){.rows = rows, .window.least = UINT32_MAX, .map = {.salt = salt}};
}

static void hash_ends(Host *host, void *context, Vertex *ends, size_t count)
{
    IntegerIds *ids = context;
    int64_t integers[2 * BLOCK_ROWS];

    for (size_t i = 0; i < count; i++)
        integers[i] = integer_of_key(ids->window.base + ends[i]);
    integer_map_number(host, &ids->map, integers, ends, count);
}

static void switch_to_hashing(Host *host, IntegerIds *ids)
{
    edge_blocks_visit(host, ids->rows, 1, hash_ends, ids);
    ids->hashed = true;
}

static uint64_t window_around(int64_t id)
{
    uint64_t middle = greater(key_of_integer(id), HALF_WINDOW);

    return lesser(middle - HALF_WINDOW, UINT64_MAX - UINT32_MAX);
}

static bool place_in_window(IntegerIds *ids, const int64_t *ends, Vertex *places, size_t count)
{
    uint64_t start = ids->window.base;
    uint64_t least = ids->window.least;
    uint64_t most = ids->window.most;

    for (size_t i = 0; i < count; i++) {
        uint64_t place = key_of_integer(ends[i]) - start;

        least = lesser(least, place);
        most = greater(most, place);
        places[i] = (Vertex)place;
    }
    ids->window.least = (uint32_t)least;
    ids->window.most = (uint32_t)most;
    return most <= UINT32_MAX;
}

void integer_ids_add_rows(Host *host, IntegerIds *ids, const int64_t *ends, const double *weights,
                          size_t count)
{
    Vertex numbers[2 * BLOCK_ROWS];

    if (count == 0)
        return;
    if (ids->rows->count == 0)
        ids->window.base = window_around(ends[0]);
    if (!ids->hashed && !place_in_window(ids, ends, numbers, 2 * count))
        switch_to_hashing(host, ids);
    if (ids->hashed)
        integer_map_number(host, &ids->map, ends, numbers, 2 * count);
    edge_blocks_append(host, ids->rows, numbers, weights, count);
}

int64_t *integer_ids_finish(Host *host, IntegerIds *ids, size_t *vertex_count)
{
    if (!ids->hashed) {
        if (ids_are_dense(ids->rows, ids->window))
            return dense_ids_rank(host, ids->rows, ids->window, vertex_count);
        switch_to_hashing(host, ids);
    }

    Vertex *ranks;
    int64_t *sorted = integer_map_finish(host, &ids->map, &ranks);

    edge_blocks_renumber(host, ids->rows, ranks, 0);
    host_free(host, ranks);
    *vertex_count = ids->map.count;
    return sorted;
}
