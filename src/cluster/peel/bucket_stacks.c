#include "cluster/peel/bucket_stacks.h"

/* The room for entries that are out of date. The load has needed more than this before. */
#define SPARE_BYTES_PER_EDGE 3
#define SPARE_BYTES_PER_VERTEX 24

BucketStacks bucket_stacks_create(Host *host, const Graph *graph, size_t count)
{
    size_t spare_bytes = greater(SPARE_BYTES_PER_EDGE * graph_arc_count(graph) / 2,
                                 SPARE_BYTES_PER_VERTEX * graph->vertex_count);
    size_t last_slab_bytes = lesser(spare_bytes / 3, 2 * HUGE_PAGE_BYTES);
    BucketStacks queue = {.host = host,
                          .stacks = HOST_ARRAY(host, BucketStack, count),
                          .count = count,
                          .least = count,
                          .used = bitset_create(host, count + 1),
                          .used_words = bitset_create(host, bitset_words(count + 1)),
                          .chunk_limit = (spare_bytes - last_slab_bytes) / sizeof(StackChunk)};

    bitset_add(queue.used, count);
    bitset_add(queue.used_words, count / 64);
    return queue;
}

void bucket_stacks_free(BucketStacks *queue)
{
    host_free(queue->host, queue->stacks);
    host_free(queue->host, queue->used);
    host_free(queue->host, queue->used_words);
    slab_pool_free(queue->host, &queue->chunks);
}

void bucket_stacks_add_chunk(BucketStacks *queue, BucketStack *stack)
{
    StackChunk *chunk = slab_pool_take(queue->host, &queue->chunks, sizeof(StackChunk));

    chunk->below = stack->top;
    *stack = (BucketStack){chunk, CHUNK_VERTICES};
    queue->chunk_count++;
}

static void give_back(BucketStacks *queue, StackChunk *chunk)
{
    slab_pool_give(&queue->chunks, chunk);
    queue->chunk_count--;
}

void bucket_stacks_drop_chunk(BucketStacks *queue, BucketStack *stack)
{
    StackChunk *chunk = stack->top;

    *stack = (BucketStack){chunk->below, 0};
    __builtin_prefetch(stack->top->below);
    give_back(queue, chunk);
    host_work(queue->host, 1);
}

/* Returns the bottom chunk; `below` then leads upwards. */
static StackChunk *turn_over(Host *host, StackChunk *chunk)
{
    StackChunk *above = NULL;

    while (chunk) {
        StackChunk *below = chunk->below;

        chunk->below = above;
        above = chunk;
        chunk = below;
        host_work(host, 1);
    }
    return above;
}

static void filter_bucket(BucketStacks *queue, size_t bucket, EntryFilter filter,
                          const void *context)
{
    BucketStack old = queue->stacks[bucket];

    queue->stacks[bucket] = (BucketStack){0};
    bitset_remove(queue->used, bucket);
    for (StackChunk *chunk = turn_over(queue->host, old.top), *above; chunk; chunk = above) {
        size_t count = CHUNK_VERTICES - (chunk == old.top ? old.room : 0);
        Vertex entries[CHUNK_VERTICES];

        for (size_t i = 0; i < count; i++)
            entries[i] = chunk->vertices[CHUNK_VERTICES - 1 - i];
        above = chunk->below;
        give_back(queue, chunk);
        count = filter(context, bucket, entries, count);
        for (size_t i = 0; i < count; i++)
            bucket_stacks_push(queue, bucket, entries[i]);
        host_work(queue->host, CHUNK_VERTICES / 4);
    }
}

void bucket_stacks_filter(BucketStacks *queue, EntryFilter filter, const void *context)
{
    FOR_RANGE (queue->host, bucket, 0, queue->count)
        filter_bucket(queue, bucket, filter, context);

    /* Enough pushes must come before the next time to pay for it. */
    queue->chunk_limit = greater(queue->chunk_limit, 2 * queue->chunk_count + queue->count / 8);
}
