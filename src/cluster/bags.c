#include "cluster/bags.h"

#define FIRST_SLAB_CHUNKS 16

Bags bags_create(Host *host, size_t count)
{
    return (Bags){host, HOST_ARRAY(host, Bag, count), layered_create(host, count)};
}

void bags_free(Bags *bags)
{
    while (bags->slabs) {
        BagChunk *slab = bags->slabs;

        bags->slabs = slab->next;
        host_free(bags->host, slab);
        host_work(bags->host, HOST_POLL_INTERVAL);
    }
    host_free(bags->host, bags->bags);
    layered_free(bags->host, &bags->occupied);
}

static void push_chunk(BagChunk **list, BagChunk *chunk)
{
    chunk->next = *list;
    *list = chunk;
}

static void add_slab(Bags *bags)
{
    size_t count = host_slab_bytes(bags->chunk_count * sizeof(BagChunk),
                                   FIRST_SLAB_CHUNKS * sizeof(BagChunk)) /
                   sizeof(BagChunk);
    BagChunk *slab = HOST_ARRAY(bags->host, BagChunk, count);

    push_chunk(&bags->slabs, slab);
    bags->chunk_count += count;
    while (--count > 0)
        push_chunk(&bags->free_chunks, &slab[count]);
}

void bags_add_chunk(Bags *bags, size_t bag)
{
    if (!bags->free_chunks)
        add_slab(bags);

    BagChunk *chunk = bags->free_chunks;

    bags->free_chunks = chunk->next;
    __builtin_prefetch(chunk->next, 1);
    if (!bags->bags[bag].chunks)
        layered_add(&bags->occupied, bag);
    push_chunk(&bags->bags[bag].chunks, chunk);
    bags->bags[bag].room = CHUNK_VERTICES;
}

const Vertex *bags_take_chunk(Bags *bags, size_t bag, size_t *count)
{
    Bag taken = bags->bags[bag];
    BagChunk *next = taken.chunks->next;

    bags->bags[bag] = (Bag){next, 0};
    __builtin_prefetch(next);
    if (!next)
        layered_remove(&bags->occupied, bag);
    push_chunk(&bags->free_chunks, taken.chunks);
    *count = CHUNK_VERTICES - taken.room;
    return &taken.chunks->vertices[taken.room];
}
