/* Rows first go to their parts, in blocks, and then to their lists one part at a time. */
#include "load/group_by_end.h"

#include "base/threads.h"

/* Each lane at work leaves a block of every part half empty, so there may not be many. */
#define PARTITION_TASKS 16
#define PREFETCH_ROWS 8

/* All blocks but the first are full. */
typedef struct RowList {
    RowBlock *blocks;
    size_t count;
} RowList;

typedef struct LaneRows {
    RowList *parts; /* NULL until the lane has a task */
    SlabPool spare_blocks;
} LaneRows;

typedef struct Grouper {
    const EdgeBlocks *rows;
    Parts parts;
    size_t task_count;
    LaneRows *lanes;
    size_t lane_count;
    uint64_t *starts; /* by part */
    AdjacencyLists to;
} Grouper;

/* Puts the larger end first. */
SPECIALIZED void partition_block(Host *host, LaneRows *lane, const RowBlock *block, size_t count,
                                 int shift, bool weighted)
{
    RowList *parts = lane->parts;

    for (size_t i = 0; i < count; i++) {
        Vertex a = block->ends[2 * i];
        Vertex b = block->ends[2 * i + 1];
        Vertex larger = a > b ? a : b;
        RowList *part = &parts[larger >> shift];
        size_t place = part->count++ % BLOCK_ROWS;

        if (__builtin_expect(place == 0, 0)) {
            RowBlock *added = slab_pool_take(host, &lane->spare_blocks, row_block_bytes(weighted));

            added->next = part->blocks;
            part->blocks = added;
        }

        Vertex *ends = &part->blocks->ends[2 * place];

        prefetch_for_writing((const void *)((uintptr_t)ends + 2 * sizeof(Vertex) * PREFETCH_ROWS));
        if (weighted)
            part->blocks->weights[place] = block->weights[i];
        ends[0] = larger;
        ends[1] = a ^ b ^ larger;
    }
}

static void partition_share(Host *host, void *context, size_t task)
{
    const Grouper *grouper = context;
    const EdgeBlocks *rows = grouper->rows;
    LaneRows lane = grouper->lanes[host->lane];
    size_t end = share_begin(edge_block_count(rows), grouper->task_count, task + 1);

    if (!lane.parts)
        lane.parts = HOST_ARRAY(host, RowList, grouper->parts.count);
    if (!lane.spare_blocks.slabs)
        slab_pool_add(host, &lane.spare_blocks, grouper->parts.count + 1,
                      row_block_bytes(rows->weighted));
    for (size_t i = share_begin(edge_block_count(rows), grouper->task_count, task); i < end; i++) {
        size_t count = edge_block_rows(rows, i);

        if (rows->weighted)
            partition_block(host, &lane, rows->blocks[i], count, grouper->parts.shift, true);
        else
            partition_block(host, &lane, rows->blocks[i], count, grouper->parts.shift, false);
        slab_pool_give(&lane.spare_blocks, rows->blocks[i]);
        host_work(host, count);
    }
    grouper->lanes[host->lane] = lane;
}

static RowList rows_of_part(const Grouper *grouper, size_t lane, size_t part)
{
    return grouper->lanes[lane].parts ? grouper->lanes[lane].parts[part] : (RowList){0};
}

/* Takes the list's first block off it, and returns that with its count of rows. */
static RowList take_block(Host *host, RowList *list)
{
    RowList first = {list->blocks, (list->count - 1) % BLOCK_ROWS + 1};

    *list = (RowList){first.blocks->next, list->count - first.count};
    __builtin_prefetch(list->blocks);
    host_work(host, first.count);
    return first;
}

static void count_rows(Host *host, RowList list, uint64_t *counts)
{
    while (list.count > 0) {
        RowList rows = take_block(host, &list);

        for (size_t i = 0; i < rows.count; i++)
            counts[rows.blocks->ends[2 * i]]++;
    }
}

static void place_rows(Host *host, RowList list, uint64_t *ends, Arcs to)
{
    while (list.count > 0) {
        RowList rows = take_block(host, &list);

        for (size_t i = 0; i < rows.count; i++) {
            size_t place = --ends[rows.blocks->ends[2 * i]];

            to.ends[place] = rows.blocks->ends[2 * i + 1];
            if (to.weights)
                to.weights[place] = rows.blocks->weights[i];
        }
    }
}

/* The offsets are first counts, then ends, and last starts. */
static void group_part(Host *host, void *context, size_t part)
{
    const Grouper *grouper = context;
    uint64_t *offsets = grouper->to.offsets;
    uint64_t total = grouper->starts[part];

    for (size_t lane = 0; lane < grouper->lane_count; lane++)
        count_rows(host, rows_of_part(grouper, lane, part), offsets);
    FOR_RANGE (host, v, parts_begin(grouper->parts, part), parts_begin(grouper->parts, part + 1))
        offsets[v] = total += offsets[v];
    for (size_t lane = 0; lane < grouper->lane_count; lane++)
        place_rows(host, rows_of_part(grouper, lane, part), offsets, grouper->to.arcs);
}

static void place_parts(Grouper *grouper)
{
    for (size_t part = 0; part < grouper->parts.count; part++) {
        grouper->starts[part + 1] = grouper->starts[part];
        for (size_t lane = 0; lane < grouper->lane_count; lane++)
            grouper->starts[part + 1] += rows_of_part(grouper, lane, part).count;
    }
}

AdjacencyLists group_by_larger_end(Host *host, EdgeBlocks *rows, Parts parts)
{
    size_t count = rows->count;
    Grouper grouper = {.rows = rows,
                       .parts = parts,
                       .task_count = lesser(task_count_for(count), PARTITION_TASKS),
                       .lanes = HOST_ARRAY(host, LaneRows, lane_count(host, count)),
                       .lane_count = lane_count(host, count),
                       .starts = HOST_ARRAY(host, uint64_t, parts.count + 1)};

    /* The rows' last slab has blocks to spare. */
    grouper.lanes[0].spare_blocks = rows->pool;
    rows->pool = (SlabPool){0};
    run_parallel(host, count, grouper.task_count, partition_share, &grouper);
    place_parts(&grouper);
    grouper.to = (AdjacencyLists){LARGE_ARRAY(host, uint64_t, parts.vertex_count + 1),
                                  arcs_create(host, count, rows->weighted)};
    run_parallel(host, count, parts.count, group_part, &grouper);
    grouper.to.offsets[parts.vertex_count] = count;
    for (size_t lane = 0; lane < grouper.lane_count; lane++) {
        host_free(host, grouper.lanes[lane].parts);
        slab_pool_free(host, &grouper.lanes[lane].spare_blocks);
    }
    host_free(host, grouper.lanes);
    host_free(host, grouper.starts);
    edge_blocks_free(host, rows);
    return grouper.to;
}
