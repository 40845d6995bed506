#include "load/edge_blocks.h"

#include <string.h>

#include "base/threads.h"

#define PREFETCH_DISTANCE 24

typedef struct Rewriting {
    const EdgeBlocks *rows;
    RewriteEnds rewrite;
    const void *context;
} Rewriting;

typedef struct Partitioning {
    EdgeBlocks *rows;
    int shift;
    RowList *const *parts;
} Partitioning;

/* The list's first block, or a new one if that is full. */
static inline RowBlock *block_with_room(Host *host, RowHalf *half, bool weighted, RowList *list)
{
    if (list->blocks && list->blocks->count < BLOCK_ROWS)
        return list->blocks;

    size_t bytes = sizeof(RowBlock) + (weighted ? BLOCK_ROWS * sizeof(double) : 0);
    RowBlock *block = slab_pool_take(host, &half->blocks, bytes);

    block->next = list->blocks;
    block->count = 0;
    list->block_count++;
    return list->blocks = block;
}

void edge_blocks_append(Host *host, EdgeBlocks *rows, const Vertex *ends, const double *weights,
                        size_t count)
{
    if (rows->count + count > MAX_ROWS)
        host_fail(host, HOST_TOO_MANY_ROWS);
    for (size_t done = 0; done < count;) {
        RowHalf *half = &rows->halves[rows->count / BLOCK_ROWS % 2];
        RowBlock *block = block_with_room(host, half, rows->weighted, &half->list);
        size_t taken = lesser(count - done, BLOCK_ROWS - block->count);

        memcpy(&block->ends[2 * block->count], &ends[2 * done], 2 * taken * sizeof(Vertex));
        if (rows->weighted)
            memcpy(&block->weights[block->count], &weights[done], taken * sizeof(double));
        block->count += taken;
        rows->count += taken;
        done += taken;
        host_work(host, taken);
    }
}

static void rewrite_half(Host *host, void *context, size_t half)
{
    const Rewriting *job = context;

    FOR_BLOCKS (host, block, job->rows->halves[half].list)
        job->rewrite(job->context, block->ends, 2 * block->count);
}

void edge_blocks_rewrite(Host *host, EdgeBlocks *rows, RewriteEnds rewrite, const void *context)
{
    run_parallel(host, rows->count, 2, rewrite_half, &(Rewriting){rows, rewrite, context});
}

static void look_up_ends(const void *context, Vertex *ends, size_t count)
{
    const Vertex *numbers = context;

    for (size_t i = 0; i < count; i++) {
        if (i + PREFETCH_DISTANCE < count)
            __builtin_prefetch(&numbers[ends[i + PREFETCH_DISTANCE]]);
        ends[i] = numbers[ends[i]];
    }
}

void edge_blocks_renumber(Host *host, EdgeBlocks *rows, const Vertex *numbers)
{
    edge_blocks_rewrite(host, rows, look_up_ends, numbers);
}

static void partition_half(Host *host, void *context, size_t index)
{
    const Partitioning *job = context;
    RowHalf *half = &job->rows->halves[index];
    RowList *parts = job->parts[index];
    bool weighted = job->rows->weighted;
    int shift = job->shift;

    while (half->list.blocks) {
        RowBlock *block = half->list.blocks;

        for (size_t i = 0, count = block->count; i < count; i++) {
            Vertex a = block->ends[2 * i];
            Vertex b = block->ends[2 * i + 1];
            Vertex larger = a > b ? a : b;
            RowBlock *part = block_with_room(host, half, weighted, &parts[larger >> shift]);
            size_t place = part->count++;

            __builtin_prefetch(&part->ends[2 * lesser(place + 8, BLOCK_ROWS - 1)], 1);
            part->ends[2 * place] = larger;
            part->ends[2 * place + 1] = a ^ b ^ larger;
            if (weighted)
                part->weights[place] = block->weights[i];
        }
        half->list = (RowList){block->next, half->list.block_count - 1};
        slab_pool_give(&half->blocks, block);
        host_work(host, BLOCK_ROWS);
    }
}

void edge_blocks_partition(Host *host, EdgeBlocks *rows, int shift, RowList *const parts[2])
{
    run_parallel(host, rows->count, 2, partition_half, &(Partitioning){rows, shift, parts});
}

void edge_blocks_free(Host *host, EdgeBlocks *rows)
{
    for (int half = 0; half < 2; half++)
        slab_pool_free(host, &rows->halves[half].blocks);
    *rows = (EdgeBlocks){.weighted = rows->weighted};
}
