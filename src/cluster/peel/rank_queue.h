/*
 * The order of an unweighted peel. A bucket is a remaining degree or the rank of an exact ratio,
 * and as a stack it gives the tie rule. Scores only fall, so a vertex is gone before its older
 * entries come up. A vertex whose ratio is still 1 is in no bucket. Hubs (ratio_table.h) wait in a
 * heap with the same order.
 */
#ifndef PCON_RANK_QUEUE_H
#define PCON_RANK_QUEUE_H

#include "base/heap.h"
#include "cluster/peel/bucket_stacks.h"
#include "cluster/peel/ratio_table.h"

#define HUB_FLAG (UINT32_C(1) << 31)
#define ENTRIES_AHEAD 3

/* A slot is the remaining degree, plus its base in the ratio table; or HUB_FLAG and an index. */
typedef struct RankState {
    union {
        uint32_t slot;
        uint32_t removed_at;
    };
    uint32_t first_arc;
} RankState;

typedef struct Hub {
    Vertex vertex;
    uint32_t remaining;
    uint32_t degree;
    uint32_t changed_at;
} Hub;

typedef struct RankQueue {
    Host *host;
    const Graph *graph;
    RankState *states;
    uint64_t *removed;
    BucketStacks buckets;
    RatioTable table; /* empty for the core peel */
    Hub *hubs;
    Heap hub_queue;
    size_t next_untouched;
} RankQueue;

RankQueue rank_queue_create(Host *host, const Graph *graph, bool by_ratio);
void rank_queue_free(RankQueue *queue);

/* Drops the entries that are out of date, and raises a limit that was reached. */
void rank_queue_refill(RankQueue *queue);

/* The rare steps of the functions below. */
void rank_queue_lower_hub(RankQueue *queue, uint32_t index, uint32_t step);
Vertex rank_queue_pop_past_limit(RankQueue *queue); /* NO_VERTEX after a refill */
Vertex rank_queue_choose_with_hub(RankQueue *queue, Vertex v, size_t bucket);

/* Past 2^32 arcs this fetches in vain. */
PREFETCHER rank_queue_prefetch_arcs(const RankQueue *queue, Vertex v)
{
    const RankState *state = &queue->states[v];

    __builtin_prefetch(&queue->graph->neighbors[state->first_arc]);
    __builtin_prefetch((const void *)((uintptr_t)&queue->graph->neighbors[state[1].first_arc] - 1));
}

/* Among equal scores the latest step goes first. Within a step, lower the largest vertex first. */
SPECIALIZED void rank_queue_lower(RankQueue *queue, bool by_ratio, Vertex v, uint32_t step)
{
    uint32_t slot = queue->states[v].slot;

    if (by_ratio && __builtin_expect(slot >= HUB_FLAG, 0)) {
        rank_queue_lower_hub(queue, slot & ~HUB_FLAG, step);
        return;
    }
    queue->states[v].slot = --slot;

    size_t bucket = by_ratio ? queue->table.ranks[slot] : slot;

    if (bucket < queue->buckets.limit) {
        rank_queue_prefetch_arcs(queue, v);
        bucket_stacks_push(&queue->buckets, bucket, v);
    }
}

SPECIALIZED Vertex rank_queue_pop(RankQueue *queue, bool by_ratio)
{
    BucketStacks *buckets = &queue->buckets;

    for (;; host_work(queue->host, 1)) {
        size_t bucket = bucket_stacks_least(buckets);
        bool is_past_limit = __builtin_expect(bucket >= buckets->limit, 0);
        Vertex v = is_past_limit ? rank_queue_pop_past_limit(queue)
                                 : bucket_stacks_pop_absent(buckets, bucket, queue->removed);

        if (v == NO_VERTEX)
            continue;
        if (is_past_limit)
            return v;
        bucket_stacks_follow(buckets, bucket);
        if (by_ratio && queue->hub_queue.count > 0 &&
            queue->hub_queue.entries[0].key <= queue->table.keys[bucket])
            return rank_queue_choose_with_hub(queue, v, bucket);
        rank_queue_prefetch_arcs(queue, bucket_stacks_guess(buckets, bucket, ENTRIES_AHEAD));
        __builtin_prefetch(
            &queue->states[bucket_stacks_guess(buckets, bucket, 2 * ENTRIES_AHEAD + 1)]);
        return v;
    }
}

/* Marks a vertex that was popped, or the first, and returns its remaining degree. */
SPECIALIZED uint32_t rank_queue_remove(RankQueue *queue, bool by_ratio, Vertex v, size_t degree,
                                       uint32_t step)
{
    uint32_t slot = queue->states[v].slot;

    bitset_add(queue->removed, v);
    queue->states[v].removed_at = step;
    if (!by_ratio)
        return slot;
    return slot >= HUB_FLAG ? queue->hubs[slot & ~HUB_FLAG].remaining
                            : slot - queue->table.bases[degree];
}

#endif
