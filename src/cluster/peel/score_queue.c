#include "cluster/peel/score_queue.h"

#include <math.h>

#include "base/sort.h"
#include "base/threads.h"
#include "cluster/peel/arc_range.h"

#define BATCH 64
#define MAX_BUCKETS 4096
#define MARGIN_SHARE 1024
#define SOON_BUCKETS 32
#define START_TASKS 64
#define RUN_AHEAD ((size_t)4)

typedef struct Starter {
    const ScoreQueue *queue;
    KeyRange keys[START_TASKS];
} Starter;

PREFETCHER prefetch_neighbors(const ScoreQueue *queue, Vertex v)
{
    ArcRange arcs = ARCS_OF(queue->graph, queue->states, v);
    const Vertex *neighbors = &queue->graph->neighbors[arcs.begin];

    for (size_t i = 0; i < NEIGHBORS_AHEAD && arcs.count > 0; i++)
        prefetch_for_writing(&queue->states[neighbors[lesser(i, arcs.count - 1)]]);
}

static void start_states(Host *host, void *context, size_t task)
{
    Starter *starter = context;
    const ScoreQueue *queue = starter->queue;
    const Graph *graph = queue->graph;
    KeyRange keys = {UINT64_MAX, 0};

    FOR_SHARE (host, v, graph->vertex_count, START_TASKS, task) {
        ScoreState *state = &queue->states[v];
        Sum remaining = {0};
        double lightest = INFINITY;

        FOR_ARCS (host, arc, graph, v) {
            sum_add(&remaining, graph->weights[arc]);
            lightest = graph->weights[arc] < lightest ? graph->weights[arc] : lightest;
        }
        *state =
            (ScoreState){remaining, graph->volumes[v], OUTSIDE_HEAP, (uint32_t)graph->offsets[v]};
        keys.least = lesser(keys.least, key_of_score(score_of_state(queue, state, lightest)));
        keys.most = greater(keys.most, key_of_state(queue, state));
    }
    starter->keys[task] = keys;
}

static void start_buckets(ScoreQueue *queue)
{
    Host *host = queue->host;
    const Graph *graph = queue->graph;
    size_t bucket_count = lesser(graph->vertex_count + 2, MAX_BUCKETS);
    Starter starter = {queue};

    run_parallel(host, graph_arc_count(graph), START_TASKS, start_states, &starter);
    queue->states[graph->vertex_count].first_arc = (uint32_t)graph_arc_count(graph);
    queue->keys = starter.keys[0];
    for (size_t task = 1; task < START_TASKS; task++)
        queue->keys = (KeyRange){lesser(queue->keys.least, starter.keys[task].least),
                                 greater(queue->keys.most, starter.keys[task].most)};
    queue->keys.least = lesser(queue->keys.least, queue->keys.most);
    while (bucket_of_key(queue, queue->keys.most) >= bucket_count)
        queue->shift++;

    /* The least degree mostly rises, so that a limit would be reached again and again. */
    bool is_limited = queue->by_ratio && !is_sparse(graph);

    queue->buckets = bucket_stacks_create(host, graph, bucket_count,
                                          bucket_count / (is_limited ? MARGIN_SHARE : 1));
    queue->soon_buckets = is_limited || is_sparse(graph) ? bucket_count : SOON_BUCKETS;
    FOR_RANGE (host, i, 0, queue->by_ratio ? 0 : graph->vertex_count) {
        Vertex v = (Vertex)(graph->vertex_count - 1 - i);

        bucket_stacks_push(&queue->buckets,
                           bucket_of_key(queue, key_of_state(queue, &queue->states[v])), v);
    }
}

/* For ratios. Vertices in the heap or the run stay there, and untouched ones stay out. */
static void refill(ScoreQueue *queue)
{
    size_t vertex_count = queue->graph->vertex_count;
    Refill refill = {0};

    bucket_stacks_clear(&queue->buckets);
    FOR_RANGE (queue->host, i, 0, vertex_count) {
        Vertex v = (Vertex)(vertex_count - 1 - i);
        const ScoreState *state = &queue->states[v];

        if (bitset_has(queue->removed, v) || state->place < OUTSIDE_HEAP ||
            state->place == IN_RUN || state->place == OUTSIDE_HEAP)
            continue;

        size_t bucket = bucket_of_key(queue, key_of_state(queue, state));

        if (bucket < queue->buckets.limit)
            refill_add(queue->host, &refill, v, bucket, state->place & ~OUTSIDE_HEAP);
    }
    bucket_stacks_refill(&queue->buckets, refill);
}

ScoreQueue score_queue_create(Host *host, const Graph *graph, bool by_ratio)
{
    ScoreState *states = LARGE_ARRAY(host, ScoreState, graph->vertex_count + 1);
    ScoreQueue queue = {.host = host,
                        .graph = graph,
                        .by_ratio = by_ratio,
                        .states = states,
                        .removed = bitset_create(host, graph->vertex_count),
                        .heap = heap_create_among(host, &states->place, sizeof(ScoreState))};

    start_buckets(&queue);
    return queue;
}

void score_queue_free(ScoreQueue *queue)
{
    host_free(queue->host, queue->states);
    host_free(queue->host, queue->removed);
    host_free(queue->host, queue->run.keys);
    host_free(queue->host, queue->run.vertices);
    bucket_stacks_free(&queue->buckets);
    heap_free(&queue->heap);
}

/* Pops some of a bucket's entries, and returns the number of those whose vertices remain. */
static size_t pop_batch(ScoreQueue *queue, size_t bucket, Vertex *batch)
{
    size_t count = 0;

    while (count < BATCH && bucket_stacks_has(&queue->buckets, bucket))
        batch[count++] = bucket_stacks_pop(&queue->buckets, bucket);
    host_work(queue->host, count);
    count = bitset_keep_absent(queue->removed, batch, count);
    for (size_t i = 0; i < count; i++)
        /* NOLINTNEXTLINE(clang-analyzer-core.uninitialized.*): the count has not grown */
        prefetch_for_writing(&queue->states[batch[i]]);
    return count;
}

static void move_some_to_heap(ScoreQueue *queue, size_t bucket)
{
    Vertex batch[BATCH];
    size_t count = pop_batch(queue, bucket, batch);

    for (size_t i = 0; i < count; i++) {
        ScoreState *state = &queue->states[batch[i]];
        HeapEntry entry = {key_of_state(queue, state), state->place & ~OUTSIDE_HEAP, batch[i]};

        if (state->place < OUTSIDE_HEAP || state->place == IN_RUN)
            continue;
        state->place = 0;
        score_queue_prefetch_arcs(queue, batch[i]);
        heap_set(&queue->heap, entry);
    }
}

/* A stack has equal scores in their order already, and the sort keeps that. */
static void start_run(ScoreQueue *queue, size_t bucket)
{
    SortedRun *run = &queue->run;

    run->next = run->count = 0;
    while (bucket_stacks_has(&queue->buckets, bucket)) {
        Vertex batch[BATCH];
        size_t count = pop_batch(queue, bucket, batch);
        size_t capacity = run->capacity;

        HOST_RESERVE(queue->host, run->keys, capacity, run->count + count);
        HOST_RESERVE(queue->host, run->vertices, run->capacity, run->count + count);
        for (size_t i = 0; i < count; i++) {
            ScoreState *state = &queue->states[batch[i]];

            if (state->place < OUTSIDE_HEAP || state->place == IN_RUN)
                continue;
            state->place = IN_RUN;
            run->keys[run->count] = key_of_state(queue, state);
            run->vertices[run->count++] = batch[i];
        }
    }
    sort_by_key(queue->host, run->keys, run->vertices, run->count);
    for (size_t i = 0; i < lesser(run->count, 2 * RUN_AHEAD); i++)
        score_queue_prefetch_arcs(queue, run->vertices[i]);
}

static inline Vertex pop_run(ScoreQueue *queue)
{
    SortedRun *run = &queue->run;
    size_t at = run->next++;

    if (at + 4 * RUN_AHEAD < run->count)
        __builtin_prefetch(&queue->states[run->vertices[at + 4 * RUN_AHEAD]]);
    if (at + 2 * RUN_AHEAD < run->count)
        score_queue_prefetch_arcs(queue, run->vertices[at + 2 * RUN_AHEAD]);
    if (at + 2 < run->count)
        prefetch_neighbors(queue, run->vertices[at + 2]);
    return run->vertices[at];
}

/* Scores only fall, so each vertex's latest entry comes up first. On a tie it is in the heap. */
Vertex score_queue_pop(ScoreQueue *queue)
{
    BucketStacks *buckets = &queue->buckets;
    Heap *heap = &queue->heap;
    const SortedRun *run = &queue->run;

    for (;; host_work(queue->host, 1)) {
        uint64_t run_key = run->next < run->count ? run->keys[run->next] : UINT64_MAX;
        uint64_t key = lesser(run_key, heap->count > 0 ? heap->entries[0].key : UINT64_MAX);
        size_t sorted_bucket = key < UINT64_MAX ? bucket_of_key(queue, key) : buckets->count;
        size_t bucket = bucket_stacks_least(buckets);
        Vertex v;

        if (lesser(bucket, sorted_bucket) >= buckets->limit && buckets->limit < buckets->count) {
            refill(queue);
            continue;
        }
        if (bucket > sorted_bucket) {
            bucket_stacks_follow(buckets, sorted_bucket);
            v = heap->count > 0 && heap->entries[0].key == key ? heap_pop(heap).item
                                                               : pop_run(queue);
            if (!bitset_has(queue->removed, v))
                return v;
            continue;
        }
        if (bucket == buckets->count)
            return (Vertex)bitset_next_absent(heap->host, queue->removed, &queue->next_untouched);
        v = bucket_stacks_pop_absent(buckets, bucket, queue->removed);
        if (v == NO_VERTEX)
            continue;
        if (bucket < sorted_bucket && !bucket_stacks_has(buckets, bucket)) {
            bucket_stacks_follow(buckets, bucket);
            return v;
        }
        bucket_stacks_push(buckets, bucket, v);
        if (run->next == run->count && bucket < sorted_bucket &&
            bucket_stacks_has_many(buckets, bucket))
            start_run(queue, bucket);
        else
            move_some_to_heap(queue, bucket);
    }
}
