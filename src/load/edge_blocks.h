/*
 * The rows of an edge table as they arrive: two 32-bit ends, and a weight if there is one. They
 * lie in small blocks that are reused once read, so that they can be partitioned in place. The
 * blocks go in turn to two halves that share nothing, so that two threads can work on them.
 */
#ifndef PCON_EDGE_BLOCKS_H
#define PCON_EDGE_BLOCKS_H

#include "base/slab_pool.h"
#include "graph/graph.h"

#define BLOCK_ROWS 512
#define MAX_ROWS (UINT64_C(1) << 40)

typedef struct RowBlock {
    struct RowBlock *next;
    size_t count;
    Vertex ends[2 * BLOCK_ROWS];
    double weights[]; /* present only if weighted */
} RowBlock;

/* All blocks but the first are full. */
typedef struct RowList {
    RowBlock *blocks;
    size_t block_count;
} RowList;

typedef struct RowHalf {
    RowList list;
    SlabPool blocks;
} RowHalf;

typedef struct EdgeBlocks {
    bool weighted;
    size_t count;
    RowHalf halves[2];
} EdgeBlocks;

#define FOR_BLOCKS(host, block, list)                                                              \
    for (RowBlock * (block) = (list).blocks; (block);                                              \
         host_work(host, 2 * BLOCK_ROWS), (block) = (block)->next)

static inline size_t row_list_count(RowList list)
{
    return list.blocks ? (list.block_count - 1) * BLOCK_ROWS + list.blocks->count : 0;
}

/* Appends `count` rows; `weights` is read only if the rows are weighted. No row may be a loop. */
void edge_blocks_append(Host *host, EdgeBlocks *rows, const Vertex *ends, const double *weights,
                        size_t count);

/* Has `rewrite` change every block's ends in place. Two calls of it may run at once. */
typedef void (*RewriteEnds)(const void *context, Vertex *ends, size_t count);
void edge_blocks_rewrite(Host *host, EdgeBlocks *rows, RewriteEnds rewrite, const void *context);

/* Replaces every end x by numbers[x]. */
void edge_blocks_renumber(Host *host, EdgeBlocks *rows, const Vertex *numbers);

/*
 * Puts the larger end of each row first and moves the row to parts[its half][larger >> shift].
 * The lists start empty, and their blocks still belong to `rows`.
 */
void edge_blocks_partition(Host *host, EdgeBlocks *rows, int shift, RowList *const parts[2]);
void edge_blocks_free(Host *host, EdgeBlocks *rows);

#endif
