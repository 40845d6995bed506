/*
 * A bucket queue for the unweighted peels. Each bucket is a doubly linked stack, and a layered
 * bitmap finds the least bucket in use. A vertex's links open its state in the caller's array, so
 * that a change of score touches one cache line for it.
 */
#ifndef PCON_LINKED_BUCKET_QUEUE_H
#define PCON_LINKED_BUCKET_QUEUE_H

#include "base/bitset.h"
#include "graph/graph.h"

/* As `previous`: the vertex is in no bucket. */
#define UNLINKED (NO_VERTEX - 1)

typedef struct Links {
    Vertex previous;
    Vertex next;
} Links;

typedef struct Buckets {
    char *states;
    size_t state_size;
    Vertex *heads;
    LayeredBitset occupied;
} Buckets;

static inline Buckets buckets_create(Host *host, size_t count, void *states, size_t state_size)
{
    Buckets buckets = {states, state_size, HOST_ARRAY(host, Vertex, count),
                       layered_create(host, count)};

    host_fill(host, buckets.heads, 0xff, count * sizeof(Vertex));
    return buckets;
}

static inline void buckets_free(Host *host, Buckets *buckets)
{
    host_free(host, buckets->heads);
    layered_free(host, &buckets->occupied);
}

static inline Links *buckets_links(const Buckets *buckets, Vertex v)
{
    return (Links *)(buckets->states + v * buckets->state_size);
}

static inline void buckets_push(Buckets *buckets, Vertex v, size_t bucket)
{
    Vertex head = buckets->heads[bucket];

    *buckets_links(buckets, v) = (Links){NO_VERTEX, head};
    buckets->heads[bucket] = v;
    if (head != NO_VERTEX)
        buckets_links(buckets, head)->previous = v;
    else
        layered_add(&buckets->occupied, bucket);
}

static inline void buckets_remove(Buckets *buckets, Vertex v, size_t bucket)
{
    Links links = *buckets_links(buckets, v);

    if (links.next != NO_VERTEX)
        buckets_links(buckets, links.next)->previous = links.previous;
    if (links.previous != NO_VERTEX) {
        buckets_links(buckets, links.previous)->next = links.next;
        return;
    }
    buckets->heads[bucket] = links.next;
    if (links.next == NO_VERTEX)
        layered_remove(&buckets->occupied, bucket);
}

/* Fetches what removing v would write. */
PREFETCHER buckets_prefetch(const Buckets *buckets, Vertex v)
{
    Links links = *buckets_links(buckets, v);

    __builtin_prefetch(buckets_links(buckets, links.previous < UNLINKED ? links.previous : v), 1);
    __builtin_prefetch(buckets_links(buckets, links.next < UNLINKED ? links.next : v), 1);
}

#endif
