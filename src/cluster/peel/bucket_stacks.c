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
                          .tops = HOST_ARRAY(host, Vertex *, count),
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
    host_free(queue->host, queue->tops);
    host_free(queue->host, queue->used);
    host_free(queue->host, queue->used_words);
    slab_pool_free(queue->host, &queue->chunks);
}

Vertex *bucket_stacks_add_chunk(BucketStacks *queue, Vertex *top)
{
    StackChunk *chunk = slab_pool_take(queue->host, &queue->chunks, sizeof(StackChunk));

    chunk->below = top;
    queue->chunk_count++;
    return chunk->vertices;
}

Vertex *bucket_stacks_drop_chunk(BucketStacks *queue, StackChunk *chunk)
{
    Vertex *top = chunk->below;

    if (top)
        __builtin_prefetch(chunk_below(top));
    slab_pool_give(&queue->chunks, chunk);
    queue->chunk_count--;
    host_work(queue->host, 1);
    return top;
}

/* Returns the end of the bottom chunk; `below` then leads upwards. */
static Vertex *turn_over(Host *host, Vertex *top)
{
    Vertex *above = NULL;

    while (top) {
        Vertex *below = chunk_below(top)->below;

        chunk_below(top)->below = above;
        above = top;
        top = below;
        host_work(host, 1);
    }
    return above;
}

static void filter_bucket(BucketStacks *queue, size_t bucket, EntryFilter filter,
                          const void *context)
{
    Vertex *end = turn_over(queue->host, queue->tops[bucket]);

    queue->tops[bucket] = NULL;
    bitset_remove(queue->used, bucket);
    while (end) {
        StackChunk *chunk = chunk_below(end);
        StackChunk copy = *chunk;
        size_t count = filter(context, bucket, copy.vertices, (size_t)(end - chunk->vertices));

        end = bucket_stacks_drop_chunk(queue, chunk);
        for (size_t i = 0; i < count; i++)
            bucket_stacks_push(queue, bucket, copy.vertices[i]);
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
