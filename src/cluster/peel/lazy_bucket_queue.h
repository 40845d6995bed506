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

typedef struct BagChunk {
    struct BagChunk *next;
    Vertex vertices[CHUNK_VERTICES];
} BagChunk;

/* All chunks but the first are full. */
typedef struct Bag {
    BagChunk *chunks;
    size_t room; /* in the first, which fills from its end */
} Bag;

typedef struct Bags {
    Host *host;
    Bag *bags;
    LayeredBitset occupied;
    Pool chunks;
} Bags;

static inline Bags bags_create(Host *host, size_t count)
{
    return (Bags){host, HOST_ARRAY(host, Bag, count), layered_create(host, count)};
}

static inline void bags_free(Bags *bags)
{
    host_free(bags->host, bags->bags);
    layered_free(bags->host, &bags->occupied);
    pool_free(bags->host, &bags->chunks);
}

static inline void bags_add(Bags *bags, size_t index, Vertex v)
{
    Bag *bag = &bags->bags[index];

    if (bag->room == 0) {
        BagChunk *chunk = pool_take(bags->host, &bags->chunks, sizeof(BagChunk));

        if (!bag->chunks)
            layered_add(&bags->occupied, index);
        chunk->next = bag->chunks;
        *bag = (Bag){chunk, CHUNK_VERTICES};
    }
    bag->chunks->vertices[--bag->room] = v;
}

/* Takes some vertices out of a bag that is not empty. They stay there until the next addition. */
static inline Vertex *bags_take_some(Bags *bags, size_t index, size_t *count)
{
    Bag taken = bags->bags[index];
    BagChunk *next = taken.chunks->next;

    bags->bags[index] = (Bag){next, 0};
    __builtin_prefetch(next);
    if (!next)
        layered_remove(&bags->occupied, index);
    pool_give(&bags->chunks, taken.chunks);
    *count = CHUNK_VERTICES - taken.room;
    return &taken.chunks->vertices[taken.room];
}

#endif
