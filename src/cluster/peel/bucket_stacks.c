#include "cluster/peel/bucket_stacks.h"

#include "base/sort.h"

#define LIMIT_UPDATES 64
#define LEAST_STEPS_BETWEEN 16

/* The room for entries that are out of date. The load has needed more than this before. */
#define SPARE_BYTES_PER_EDGE 3
#define SPARE_BYTES_PER_VERTEX 24

BucketStacks bucket_stacks_create(Host *host, const Graph *graph, size_t count, size_t margin)
{
    size_t spare_bytes = greater(SPARE_BYTES_PER_EDGE * graph_arc_count(graph) / 2,
                                 SPARE_BYTES_PER_VERTEX * graph->vertex_count);
    size_t last_slab_bytes = lesser(spare_bytes / 3, 2 * HUGE_PAGE_BYTES);
    size_t steps_between = graph->vertex_count / LIMIT_UPDATES + LEAST_STEPS_BETWEEN;
    BucketStacks queue = {.host = host,
                          .tops = HOST_ARRAY(host, Vertex *, count),
                          .count = count,
                          .least = count,
                          .limit = count,
                          .margin = greater(margin, 1),
                          .steps_to_go = steps_between,
                          .steps_between = steps_between,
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

void bucket_stacks_lower_limit(BucketStacks *queue)
{
    queue->limit = lesser(queue->limit, queue->highest_least + queue->margin);
    queue->highest_least = 0;
    queue->steps_to_go = queue->steps_between;
}

void bucket_stacks_clear(BucketStacks *queue)
{
    Host *host = queue->host;

    if (bucket_stacks_least(queue) >= queue->limit) {
        queue->margin *= 2;
        queue->highest_least = queue->limit;
        queue->limit = lesser(queue->limit + queue->margin, queue->count);
    }
    slab_pool_free(host, &queue->chunks);
    host_fill(host, queue->tops, 0, queue->count * sizeof(Vertex *));
    host_fill(host, queue->used, 0, bitset_words(queue->count + 1) * sizeof(uint64_t));
    bitset_add(queue->used, queue->count);
    queue->chunk_count = 0;
}

void refill_add(Host *host, Refill *refill, Vertex v, size_t bucket, uint32_t changed_at)
{
    size_t capacity = refill->capacity;

    HOST_RESERVE(host, refill->keys, capacity, refill->count + 1);
    HOST_RESERVE(host, refill->vertices, refill->capacity, refill->count + 1);
    refill->keys[refill->count] = key_of_pair(changed_at, (uint32_t)bucket);
    refill->vertices[refill->count++] = v;
}

void bucket_stacks_refill(BucketStacks *queue, Refill refill)
{
    sort_by_key(queue->host, refill.keys, refill.vertices, refill.count);
    FOR_RANGE (queue->host, i, 0, refill.count)
        bucket_stacks_push(queue, (uint32_t)refill.keys[i], refill.vertices[i]);
    host_free(queue->host, refill.keys);
    host_free(queue->host, refill.vertices);

    /* Enough pushes must come before the next time to pay for it. */
    queue->chunk_limit = greater(queue->chunk_limit, 2 * queue->chunk_count + queue->count / 8);
}
