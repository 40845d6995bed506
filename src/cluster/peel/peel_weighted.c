/*
 * The weighted peels. Vertices wait in buckets that divide the range of scores on a log scale. The
 * least bucket is emptied into a heap, which stays small and gives the exact order. A vertex whose
 * ratio is still 1 is in neither.
 */
#include <math.h>
#include <string.h>

#include "base/heap.h"
#include "base/threads.h"
#include "cluster/peel/arc_range.h"
#include "cluster/peel/bucket_stacks.h"
#include "cluster/peel/peel.h"

#define BATCH 64
#define MAX_BUCKETS 4096
#define START_TASKS 64
#define OUTSIDE_HEAP (UINT32_C(1) << 31)
#define NEIGHBORS_AHEAD 4

/* A vertex within this many buckets of the least is likely to go soon. */
#define SOON_BUCKETS 32

typedef struct VertexState {
    Sum remaining;
    double volume;
    uint32_t place; /* in the heap; or OUTSIDE_HEAP and the step of its last change */
    uint32_t first_arc;
} VertexState;

typedef struct KeyRange {
    uint64_t least; /* of a positive score */
    uint64_t most;
} KeyRange;

typedef struct Peeler {
    Host *host;
    const Graph *graph;
    bool by_ratio;
    VertexState *states;
    uint64_t *removed;
    BucketStacks buckets;
    KeyRange keys;
    int shift;
    Heap heap;
    size_t next_untouched;
} Peeler;

typedef struct Starter {
    const Peeler *peeler;
    KeyRange keys[START_TASKS];
} Starter;

static inline double score_of(const Peeler *peeler, const VertexState *state, double degree)
{
    return peeler->by_ratio ? degree / state->volume : degree;
}

/* A score's bits are in its order. Rounding may leave it just below 0, which counts as 0. */
static inline uint64_t key_of_score(double score)
{
    int64_t bits;

    memcpy(&bits, &score, sizeof(bits));
    return bits < 0 ? 0 : (uint64_t)bits;
}

static inline uint64_t key_of(const Peeler *peeler, const VertexState *state)
{
    return key_of_score(score_of(peeler, state, sum_value(state->remaining)));
}

static inline size_t bucket_of(const Peeler *peeler, uint64_t key)
{
    return (lesser(greater(key, peeler->keys.least), peeler->keys.most) - peeler->keys.least) >>
           peeler->shift;
}

PREFETCHER prefetch_arcs(const Peeler *peeler, Vertex v)
{
    ArcRange arcs = ARCS_OF(peeler->graph, peeler->states, v);

    __builtin_prefetch(&peeler->graph->neighbors[arcs.begin]);
    __builtin_prefetch(&peeler->graph->weights[arcs.begin]);
    __builtin_prefetch(&peeler->graph->weights[arcs.begin + arcs.count] - 1);
}

PREFETCHER prefetch_neighbors(const Peeler *peeler, Vertex v)
{
    ArcRange arcs = ARCS_OF(peeler->graph, peeler->states, v);
    const Vertex *neighbors = &peeler->graph->neighbors[arcs.begin];

    for (size_t i = 0; i < NEIGHBORS_AHEAD && arcs.count > 0; i++)
        __builtin_prefetch(&peeler->states[neighbors[lesser(i, arcs.count - 1)]], 1);
}

static void start_states(Host *host, void *context, size_t task)
{
    Starter *starter = context;
    const Peeler *peeler = starter->peeler;
    const Graph *graph = peeler->graph;
    KeyRange keys = {UINT64_MAX, 0};

    FOR_SHARE (host, v, graph->vertex_count, START_TASKS, task) {
        VertexState *state = &peeler->states[v];
        Sum remaining = {0};
        double lightest = INFINITY;

        FOR_ARCS (host, arc, graph, v) {
            sum_add(&remaining, graph->weights[arc]);
            lightest = graph->weights[arc] < lightest ? graph->weights[arc] : lightest;
        }
        *state =
            (VertexState){remaining, graph->volumes[v], OUTSIDE_HEAP, (uint32_t)graph->offsets[v]};
        keys.least = lesser(keys.least, key_of_score(score_of(peeler, state, lightest)));
        keys.most = greater(keys.most, key_of(peeler, state));
    }
    starter->keys[task] = keys;
}

static void start_queue(Peeler *peeler)
{
    Host *host = peeler->host;
    const Graph *graph = peeler->graph;
    size_t bucket_count = lesser(graph->vertex_count + 2, MAX_BUCKETS);
    Starter starter = {peeler};

    run_parallel(host, graph_arc_count(graph), START_TASKS, start_states, &starter);
    peeler->states[graph->vertex_count].first_arc = (uint32_t)graph_arc_count(graph);
    peeler->keys = starter.keys[0];
    for (size_t task = 1; task < START_TASKS; task++)
        peeler->keys = (KeyRange){lesser(peeler->keys.least, starter.keys[task].least),
                                  greater(peeler->keys.most, starter.keys[task].most)};
    peeler->keys.least = lesser(peeler->keys.least, peeler->keys.most);
    while (bucket_of(peeler, peeler->keys.most) >= bucket_count)
        peeler->shift++;
    peeler->buckets = bucket_stacks_create(host, graph, bucket_count);
    FOR_RANGE (host, v, 0, peeler->by_ratio ? 0 : graph->vertex_count)
        bucket_stacks_push(&peeler->buckets, bucket_of(peeler, key_of(peeler, &peeler->states[v])),
                           (Vertex)v);
}

static void move_some_to_heap(Peeler *peeler, size_t bucket)
{
    Vertex batch[BATCH];
    size_t count = 0;

    while (count < BATCH && bucket_stacks_has(&peeler->buckets, bucket))
        batch[count++] = bucket_stacks_pop(&peeler->buckets, bucket);
    count = bitset_keep_absent(peeler->removed, batch, count);
    for (size_t i = 0; i < count; i++) {
        /* NOLINTNEXTLINE(clang-analyzer-core.uninitialized.ArraySubscript): the count only fell */
        __builtin_prefetch(&peeler->states[batch[i]], 1);
        __builtin_prefetch(&peeler->states[batch[i] + 1].first_arc);
    }
    for (size_t i = 0; i < count; i++) {
        VertexState *state = &peeler->states[batch[i]];
        HeapEntry entry = {key_of(peeler, state), state->place & ~OUTSIDE_HEAP, batch[i]};

        if (state->place < OUTSIDE_HEAP)
            continue;
        state->place = 0;
        prefetch_arcs(peeler, batch[i]);
        heap_set(&peeler->heap, entry);
    }
}

static inline Vertex pop_heap(Peeler *peeler)
{
    Vertex v = heap_pop(&peeler->heap).item;

    if (peeler->heap.count > 0)
        prefetch_neighbors(peeler, peeler->heap.entries[0].item);
    return v;
}

/* Scores only fall, so all of the heap's vertices have their entries in its bucket or above. */
static inline Vertex pop_least(Peeler *peeler)
{
    BucketStacks *buckets = &peeler->buckets;
    Heap *heap = &peeler->heap;

    for (;;) {
        size_t bucket = bucket_stacks_least(buckets);
        size_t heap_bucket =
            heap->count > 0 ? bucket_of(peeler, heap->entries[0].key) : buckets->count;

        if (bucket > heap_bucket)
            return pop_heap(peeler);
        if (bucket == buckets->count)
            return (Vertex)bitset_next_absent(heap->host, peeler->removed, &peeler->next_untouched);

        Vertex v = bucket_stacks_pop(buckets, bucket);

        host_work(peeler->host, 1);
        if (bitset_has(peeler->removed, v))
            continue;
        if (bucket < heap_bucket && !bucket_stacks_has(buckets, bucket))
            return v;
        bucket_stacks_push(buckets, bucket, v);
        move_some_to_heap(peeler, bucket);
    }
}

/* Lowers the remaining neighbours of u, in batches whose cache misses overlap, and counts them. */
static size_t lower_neighbors(Peeler *peeler, Sweep *sweep, Vertex u, uint32_t step)
{
    static const double signs[] = {-1, 1};
    ArcRange arcs = ARCS_OF(peeler->graph, peeler->states, u);
    VertexState *states = peeler->states;
    const Vertex *neighbors = &peeler->graph->neighbors[arcs.begin];
    const double *weights = &peeler->graph->weights[arcs.begin];
    const uint64_t *removed = peeler->removed;
    size_t soon = peeler->buckets.least + SOON_BUCKETS;
    size_t remaining = 0;
    Sum cut = sweep->cut;

    for (size_t arc = 0; arc < arcs.count;) {
        size_t stop = lesser(arc + BATCH, arcs.count);
        size_t batch[BATCH];
        size_t count = 0;

        host_work(peeler->host, stop - arc + 2);
        for (; arc < stop; arc++) {
            bool stays = !bitset_has(removed, neighbors[arc]);

            __builtin_prefetch(&states[choose_vertex(stays, neighbors[arc], u)], 1);
            sum_add(&cut, signs[stays] * weights[arc]);
            batch[count] = arc;
            count += stays;
        }
        for (size_t i = 0; i < count; i++) {
            Vertex v = neighbors[batch[i]];
            VertexState *state = &states[v];

            sum_add(&state->remaining, -weights[batch[i]]);

            uint64_t key = key_of(peeler, state);
            size_t bucket = bucket_of(peeler, key);

            if (state->place < OUTSIDE_HEAP) {
                heap_set(&peeler->heap, (HeapEntry){key, step, v});
                continue;
            }
            state->place = OUTSIDE_HEAP | step;
            bucket_stacks_push(&peeler->buckets, bucket, v);
            prefetch_arcs(peeler, choose_vertex(bucket <= soon, v, u));
        }
        remaining += count;
    }
    sweep->cut = cut;
    sweep->crossing += 2 * (int64_t)remaining - (int64_t)arcs.count;
    return remaining;
}

void peel_weighted(Sweep *sweep, PeelMethod method, Vertex start)
{
    Host *host = sweep->host;
    const Graph *graph = sweep->graph;
    VertexState *states = LARGE_ARRAY(host, VertexState, graph->vertex_count + 1);
    Peeler peeler = {.host = host,
                     .graph = graph,
                     .by_ratio = method == PEEL_DEGREE_RATIO,
                     .states = states,
                     .removed = bitset_create(host, graph->vertex_count),
                     .heap = heap_create_among(host, &states->place, sizeof(VertexState))};

    start_queue(&peeler);
    for (uint32_t step = 1; step <= graph->vertex_count; step++) {
        Vertex u = peeler.by_ratio && step == 1 ? start : pop_least(&peeler);

        bitset_add(peeler.removed, u);

        size_t remaining = lower_neighbors(&peeler, sweep, u, step);

        sweep_take(sweep, u, states[u].volume,
                   remaining > 0
                       ? score_of(&peeler, &states[u], sum_nonnegative(states[u].remaining))
                       : 0);
    }
    host_free(host, states);
    host_free(host, peeler.removed);
    bucket_stacks_free(&peeler.buckets);
    heap_free(&peeler.heap);
}
