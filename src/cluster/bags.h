/*
 * A bucket queue whose buckets are emptied whole, in no order. Nothing is ever taken out of the
 * middle, so adding touches no other vertex; the caller skips the entries that are out of date.
 */
#ifndef PCON_BAGS_H
#define PCON_BAGS_H

#include "base/bitset.h"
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
    BagChunk *free_chunks;
    BagChunk *slabs; /* linked through their first chunks, which hold nothing */
    size_t chunk_count;
} Bags;

Bags bags_create(Host *host, size_t count);
void bags_free(Bags *bags);

/* Puts an empty chunk at the head of the bag. */
void bags_add_chunk(Bags *bags, size_t bag);

/* Takes one chunk out of a bag that is not empty. It is valid until the next addition. */
const Vertex *bags_take_chunk(Bags *bags, size_t bag, size_t *count);

static inline void bags_add(Bags *bags, size_t bag, Vertex v)
{
    if (bags->bags[bag].room == 0)
        bags_add_chunk(bags, bag);
    bags->bags[bag].chunks->vertices[--bags->bags[bag].room] = v;
}

#endif
