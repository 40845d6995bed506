#include "load/group_by_end.h"

#include "base/threads.h"

typedef struct Grouper {
    Parts parts;
    RowList *rows[2]; /* by half and part */
    uint64_t *starts; /* by part */
    AdjacencyLists to;
} Grouper;

static void count_rows(Host *host, RowList rows, uint64_t *counts)
{
    FOR_BLOCKS (host, block, rows) {
        __builtin_prefetch(block->next);
        for (size_t i = 0, count = block->count; i < count; i++)
            counts[block->ends[2 * i]]++;
    }
}

static void place_rows(Host *host, RowList rows, uint64_t *places, Arcs to)
{
    FOR_BLOCKS (host, block, rows) {
        for (size_t i = 0, count = block->count; i < count; i++) {
            size_t place = places[block->ends[2 * i]]++;

            to.ends[place] = block->ends[2 * i + 1];
            if (to.weights)
                to.weights[place] = block->weights[i];
        }
    }
}

static void group_part(Host *host, const Grouper *grouper, size_t part)
{
    /* Counts, then starts, then ends: the last is what offsets[v + 1] must hold. */
    uint64_t *places = grouper->to.offsets + 1;
    uint64_t total = grouper->starts[part];

    for (int half = 0; half < 2; half++)
        count_rows(host, grouper->rows[half][part], places);
    FOR_RANGE (host, v, parts_begin(grouper->parts, part), parts_begin(grouper->parts, part + 1)) {
        uint64_t count = places[v];

        places[v] = total;
        total += count;
    }
    for (int half = 0; half < 2; half++)
        place_rows(host, grouper->rows[half][part], places, grouper->to.arcs);
}

static void group_half(Host *host, void *context, size_t half)
{
    const Grouper *grouper = context;
    size_t bounds[] = {0, middle_of(grouper->starts, grouper->parts.count), grouper->parts.count};

    for (size_t part = bounds[half]; part < bounds[half + 1]; part++)
        group_part(host, grouper, part);
}

AdjacencyLists group_by_larger_end(Host *host, EdgeBlocks *rows, Parts parts)
{
    Grouper grouper = {
        parts,
        {HOST_ARRAY(host, RowList, parts.count), HOST_ARRAY(host, RowList, parts.count)},
        HOST_ARRAY(host, uint64_t, parts.count + 1)};

    edge_blocks_partition(host, rows, parts.shift, grouper.rows);
    for (size_t part = 0; part < parts.count; part++)
        grouper.starts[part + 1] = grouper.starts[part] + row_list_count(grouper.rows[0][part]) +
                                   row_list_count(grouper.rows[1][part]);
    grouper.to = (AdjacencyLists){HOST_ARRAY(host, uint64_t, parts.vertex_count + 1),
                                  arcs_create(host, rows->count, rows->weighted)};
    run_parallel(host, rows->count, 2, group_half, &grouper);
    host_free(host, grouper.rows[0]);
    host_free(host, grouper.rows[1]);
    host_free(host, grouper.starts);
    edge_blocks_free(host, rows);
    return grouper.to;
}
