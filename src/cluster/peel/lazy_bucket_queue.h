/*
 * A bucket queue whose buckets are emptied whole, in no order. Nothing is ever taken out of the
 * middle, so adding touches no other vertex; the caller skips the entries that are out of date.
 */
#ifndef PCON_LAZY_BUCKET_QUEUE_H
#define PCON_LAZY_BUCKET_QUEUE_H

#include "base/bitset.h"
#include "base/slab_pool.h"
#include "graph/graph.h"

#define CHUNK_VERTICES 30

typedef struct BucketChunk {
    struct BucketChunk *next;
    Vertex vertices[CHUNK_VERTICES];
} BucketChunk;

/* All chunks but the first are full. */
typedef struct LazyBucket {
    BucketChunk *chunks;
    size_t room; /* in the first, which fills from its end */
} LazyBucket;

typedef struct LazyBucketQueue {
    Host *host;
    LazyBucket *buckets;
    LayeredBitset occupied;
    SlabPool chunks;
} LazyBucketQueue;

static inline LazyBucketQueue lazy_queue_create(Host *host, size_t count)
{
    return (LazyBucketQueue){host, HOST_ARRAY(host, LazyBucket, count),
                             layered_create(host, count)};
}

static inline void lazy_queue_free(LazyBucketQueue *queue)
{
    host_free(queue->host, queue->buckets);
    layered_free(queue->host, &queue->occupied);
    slab_pool_free(queue->host, &queue->chunks);
}

static inline void lazy_queue_add(LazyBucketQueue *queue, size_t index, Vertex v)
{
    LazyBucket *bucket = &queue->buckets[index];

    if (bucket->room == 0) {
        BucketChunk *chunk = slab_pool_take(queue->host, &queue->chunks, sizeof(BucketChunk));

        if (!bucket->chunks)
            layered_add(&queue->occupied, index);
        chunk->next = bucket->chunks;
        *bucket = (LazyBucket){chunk, CHUNK_VERTICES};
    }
    bucket->chunks->vertices[--bucket->room] = v;
}

/* Takes some vertices out of a bucket that is not empty. They stay there until the next addition.
 */
static inline Vertex *lazy_queue_take_some(LazyBucketQueue *queue, size_t index, size_t *count)
{
    LazyBucket taken = queue->buckets[index];
    BucketChunk *next = taken.chunks->next;

    queue->buckets[index] = (LazyBucket){next, 0};
    __builtin_prefetch(next);
    if (!next)
        layered_remove(&queue->occupied, index);
    slab_pool_give(&queue->chunks, taken.chunks);
    *count = CHUNK_VERTICES - taken.room;
    return &taken.chunks->vertices[taken.room];
}

#endif
