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

typedef struct LinkedBucketQueue {
    char *states;
    size_t state_size;
    Vertex *heads;
    LayeredBitset occupied;
} LinkedBucketQueue;

static inline LinkedBucketQueue linked_queue_create(Host *host, size_t count, void *states,
                                                    size_t state_size)
{
    LinkedBucketQueue buckets = {states, state_size, HOST_ARRAY(host, Vertex, count),
                                 layered_create(host, count)};

    host_fill(host, buckets.heads, 0xff, count * sizeof(Vertex));
    return buckets;
}

static inline void linked_queue_free(Host *host, LinkedBucketQueue *buckets)
{
    host_free(host, buckets->heads);
    layered_free(host, &buckets->occupied);
}

static inline Links *linked_queue_links(const LinkedBucketQueue *buckets, Vertex v)
{
    return (Links *)(buckets->states + v * buckets->state_size);
}

static inline void linked_queue_push(LinkedBucketQueue *buckets, Vertex v, size_t bucket)
{
    Vertex head = buckets->heads[bucket];

    *linked_queue_links(buckets, v) = (Links){NO_VERTEX, head};
    buckets->heads[bucket] = v;
    if (head != NO_VERTEX)
        linked_queue_links(buckets, head)->previous = v;
    else
        layered_add(&buckets->occupied, bucket);
}

static inline void linked_queue_remove(LinkedBucketQueue *buckets, Vertex v, size_t bucket)
{
    Links links = *linked_queue_links(buckets, v);

    if (links.next != NO_VERTEX)
        linked_queue_links(buckets, links.next)->previous = links.previous;
    if (links.previous != NO_VERTEX) {
        linked_queue_links(buckets, links.previous)->next = links.next;
        return;
    }
    buckets->heads[bucket] = links.next;
    if (links.next == NO_VERTEX)
        layered_remove(&buckets->occupied, bucket);
}

/* Fetches what removing v would write. */
PREFETCHER linked_queue_prefetch(const LinkedBucketQueue *buckets, Vertex v)
{
    Links links = *linked_queue_links(buckets, v);

    __builtin_prefetch(linked_queue_links(buckets, links.previous < UNLINKED ? links.previous : v),
                       1);
    __builtin_prefetch(linked_queue_links(buckets, links.next < UNLINKED ? links.next : v), 1);
}

#endif
