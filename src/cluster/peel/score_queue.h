/*
 * The order of a weighted peel. Vertices wait in buckets that divide the range of scores on a log
 * scale. The least bucket is sorted into a run if it is large, and otherwise emptied into a heap,
 * which stays small. A vertex whose ratio is still 1 is in none of them.
 */
#ifndef PCON_SCORE_QUEUE_H
#define PCON_SCORE_QUEUE_H

#include <string.h>

#include "base/heap.h"
#include "cluster/peel/bucket_stacks.h"

#define OUTSIDE_HEAP (UINT32_C(1) << 31)
#define IN_RUN UINT32_MAX
#define NEIGHBORS_AHEAD 4

typedef struct ScoreState {
    Sum remaining;
    double volume;
    uint32_t place; /* in the heap; IN_RUN; or OUTSIDE_HEAP and the step of its last change */
    uint32_t first_arc;
} ScoreState;

typedef struct KeyRange {
    uint64_t least; /* of a positive score */
    uint64_t most;
} KeyRange;

typedef struct SortedRun {
    uint64_t *keys;
    Vertex *vertices;
    size_t next;
    size_t count;
    size_t capacity;
} SortedRun;

typedef struct ScoreQueue {
    Host *host;
    const Graph *graph;
    bool by_ratio;
    ScoreState *states;
    uint64_t *removed;
    BucketStacks buckets;
    KeyRange keys;
    int shift;
    SortedRun run;
    Heap heap;
    size_t soon_buckets; /* a vertex within so many of the least is likely to go soon */
    size_t next_untouched;
} ScoreQueue;

ScoreQueue score_queue_create(Host *host, const Graph *graph, bool by_ratio);
void score_queue_free(ScoreQueue *queue);

/* The caller adds the vertex to `removed`. */
Vertex score_queue_pop(ScoreQueue *queue);

static inline double score_of_state(const ScoreQueue *queue, const ScoreState *state, double degree)
{
    return queue->by_ratio ? degree / state->volume : degree;
}

/* A score's bits are in its order. Rounding may leave it just below 0, which counts as 0. */
static inline uint64_t key_of_score(double score)
{
    int64_t bits;

    memcpy(&bits, &score, sizeof(bits));
    return bits < 0 ? 0 : (uint64_t)bits;
}

static inline uint64_t key_of_state(const ScoreQueue *queue, const ScoreState *state)
{
    return key_of_score(score_of_state(queue, state, sum_value(state->remaining)));
}

static inline size_t bucket_of_key(const ScoreQueue *queue, uint64_t key)
{
    return (lesser(greater(key, queue->keys.least), queue->keys.most) - queue->keys.least) >>
           queue->shift;
}

/* Does not wait for the next state, which tells where they end. Past 2^32 arcs it is in vain. */
PREFETCHER score_queue_prefetch_arcs(const ScoreQueue *queue, Vertex v)
{
    const ScoreState *state = &queue->states[v];
    const double *weights = &queue->graph->weights[state->first_arc];

    __builtin_prefetch(&state[1].first_arc);
    __builtin_prefetch(&queue->graph->neighbors[state->first_arc]);
    __builtin_prefetch(weights);
    __builtin_prefetch((const void *)((uintptr_t)weights + NEIGHBORS_AHEAD * sizeof(double)));
}

/* Among equal scores the latest step goes first. Within a step, lower the largest vertex first. */
static inline void score_queue_lower(ScoreQueue *queue, Vertex v, double weight, uint32_t step)
{
    ScoreState *state = &queue->states[v];

    sum_add(&state->remaining, -weight);

    uint64_t key = key_of_state(queue, state);
    size_t bucket = bucket_of_key(queue, key);

    if (state->place < OUTSIDE_HEAP) {
        heap_set(&queue->heap, (HeapEntry){key, step, v});
        return;
    }
    state->place = OUTSIDE_HEAP | step;
    if (bucket >= queue->buckets.limit)
        return;
    bucket_stacks_push(&queue->buckets, bucket, v);
    score_queue_prefetch_arcs(queue,
                              v & -(Vertex)(bucket <= queue->buckets.least + queue->soon_buckets));
}

#endif
