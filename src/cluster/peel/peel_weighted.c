/*
 * The weighted peels. Vertices wait in buckets that divide the range of scores on a log scale. The
 * least bucket is emptied into a heap, which stays small and gives the exact order. A vertex whose
 * ratio is still 1 is in neither.
 */
#include <math.h>

#include "base/heap.h"
#include "base/sort.h"
#include "cluster/peel/lazy_bucket_queue.h"
#include "cluster/peel/near_arcs.h"
#include "cluster/peel/peel.h"

#define BATCH 64
#define MAX_BUCKETS 4096
#define NO_BUCKET UINT32_MAX

typedef struct VertexState {
    Sum remaining;
    double volume;
    NearArcs arcs;
    const double *weights;
    uint32_t stamp;
    uint32_t bucket; /* its entries in other buckets are out of date */
    uint32_t heap_place;
} VertexState;

_Static_assert(sizeof(VertexState) == 64, "a state is one cache line");

typedef struct Peeler {
    Sweep *sweep;
    bool by_ratio;
    VertexState *states;
    uint64_t *removed;
    LazyBucketQueue buckets;
    uint64_t least_key; /* of a positive score; all below it is in bucket 0 */
    uint64_t most_key;
    int shift;
    Heap heap;
    size_t open_bucket; /* the last to be emptied */
    size_t next_untouched;
} Peeler;

static inline double score_of(const Peeler *peeler, const VertexState *state, double degree)
{
    return peeler->by_ratio ? degree / state->volume : degree;
}

static inline double present_score(const Peeler *peeler, const VertexState *state)
{
    return score_of(peeler, state, sum_nonnegative(state->remaining));
}

static inline HeapEntry entry_of(const Peeler *peeler, Vertex v)
{
    const VertexState *state = &peeler->states[v];

    return (HeapEntry){key_of_double(present_score(peeler, state)), state->stamp, v};
}

static inline size_t bucket_of(const Peeler *peeler, uint64_t key)
{
    if (key < peeler->least_key)
        return 0;
    return 1 + ((lesser(key, peeler->most_key) - peeler->least_key) >> peeler->shift);
}

PREFETCHER prefetch_removal(const Peeler *peeler, const VertexState *state)
{
    __builtin_prefetch(state->weights);
    near_arcs_prefetch(&state->arcs, peeler->sweep->graph, peeler->states, sizeof(VertexState));
}

static inline void queue_vertex(Peeler *peeler, Vertex v)
{
    VertexState *state = &peeler->states[v];
    HeapEntry entry = entry_of(peeler, v);
    size_t bucket = bucket_of(peeler, entry.key);

    if (bucket <= peeler->open_bucket)
        prefetch_removal(peeler, state);
    if (state->heap_place > 0)
        heap_set(&peeler->heap, entry);
    else if (bucket != state->bucket) {
        state->bucket = (uint32_t)bucket;
        lazy_queue_add(&peeler->buckets, bucket, v);
    }
}

/* Returns the least weight of its arcs. */
static inline double start_state(Host *host, const Graph *graph, Vertex v, VertexState *state)
{
    Sum remaining = {0};
    double lightest = INFINITY;

    FOR_ARCS (host, arc, graph, v) {
        sum_add(&remaining, graph->weights[arc]);
        lightest = graph->weights[arc] < lightest ? graph->weights[arc] : lightest;
    }
    state->remaining = remaining;
    state->volume = graph->volumes[v];
    state->weights = &graph->weights[graph->offsets[v]];
    state->bucket = NO_BUCKET;
    near_arcs_set(&state->arcs, graph, v);
    return lightest;
}

static void start_queue(Peeler *peeler)
{
    Host *host = peeler->sweep->host;
    const Graph *graph = peeler->sweep->graph;
    size_t bucket_count = lesser(graph->vertex_count + 2, MAX_BUCKETS);

    peeler->least_key = UINT64_MAX;
    FOR_VERTICES (host, v, graph) {
        VertexState *state = &peeler->states[v];
        double lightest = start_state(host, graph, v, state);

        peeler->least_key =
            lesser(peeler->least_key, key_of_double(score_of(peeler, state, lightest)));
        peeler->most_key = greater(peeler->most_key, key_of_double(present_score(peeler, state)));
    }
    while (graph->vertex_count > 0 && bucket_of(peeler, peeler->most_key) >= bucket_count)
        peeler->shift++;
    peeler->buckets = lazy_queue_create(host, bucket_count);
    FOR_RANGE (host, v, 0, peeler->by_ratio ? 0 : graph->vertex_count)
        queue_vertex(peeler, (Vertex)v);
}

static void move_some_to_heap(Peeler *peeler, size_t bucket)
{
    size_t count;
    Vertex *left = lazy_queue_take_some(&peeler->buckets, bucket, &count);
    size_t left_count = 0;

    host_work(peeler->sweep->host, 1 + count / 8);
    for (size_t i = 0; i < count; i++) {
        left[left_count] = left[i];
        left_count += !bitset_has(peeler->removed, left[i]);
    }
    for (size_t i = 0; i < left_count; i++)
        __builtin_prefetch(&peeler->states[left[i]], 1);
    for (size_t i = 0; i < left_count; i++) {
        VertexState *state = &peeler->states[left[i]];

        if (state->bucket != bucket)
            continue;
        state->bucket = NO_BUCKET;
        prefetch_removal(peeler, state);
        heap_set(&peeler->heap, entry_of(peeler, left[i]));
    }
    peeler->open_bucket = bucket;
}

static Vertex pop_least(Peeler *peeler)
{
    Heap *heap = &peeler->heap;

    while (!layered_is_empty(&peeler->buckets.occupied)) {
        size_t bucket = layered_least(&peeler->buckets.occupied);

        if (heap->count > 0 && bucket > bucket_of(peeler, heap->entries[0].key))
            break;
        move_some_to_heap(peeler, bucket);
    }
    if (heap->count == 0)
        return (Vertex)bitset_next_absent(heap->host, peeler->removed, &peeler->next_untouched);
    return heap_pop(heap).item;
}

/* Lowers the remaining neighbours of u, in batches whose cache misses overlap, and counts them. */
static size_t lower_neighbors(Peeler *peeler, Vertex u, uint32_t stamp)
{
    VertexState *states = peeler->states;
    const Vertex *neighbors = near_arcs_ends(&states[u].arcs, peeler->sweep->graph);
    const double *weights = states[u].weights;
    size_t remaining = 0;

    for (size_t arc = 0, end = near_arcs_count(&states[u].arcs, u); arc < end;) {
        size_t stop = lesser(arc + BATCH, end);
        size_t batch[BATCH];
        size_t count = 0;

        host_work(peeler->sweep->host, stop - arc + 2);
        for (; arc < stop; arc++) {
            bool stays = !bitset_has(peeler->removed, neighbors[arc]);
            int64_t change = 2 * (int64_t)stays - 1;

            __builtin_prefetch(&states[stays ? neighbors[arc] : u], 1);
            sweep_change_cut(peeler->sweep, change, (double)change * weights[arc]);
            batch[count] = arc;
            count += stays;
        }
        for (size_t i = 0; i < count; i++) {
            Vertex v = neighbors[batch[i]];

            sum_add(&states[v].remaining, -weights[batch[i]]);
            states[v].stamp = stamp;
            queue_vertex(peeler, v);
        }
        remaining += count;
    }
    return remaining;
}

void peel_weighted(Sweep *sweep, PeelMethod method, Vertex start)
{
    Host *host = sweep->host;
    const Graph *graph = sweep->graph;
    VertexState *states = HOST_ARRAY(host, VertexState, graph->vertex_count);
    Peeler peeler = {.sweep = sweep,
                     .by_ratio = method == PEEL_DEGREE_RATIO,
                     .states = states,
                     .removed = bitset_create(host, graph->vertex_count),
                     .heap = heap_create_among(host, &states->heap_place, sizeof(VertexState))};

    start_queue(&peeler);
    for (uint32_t step = 1; step <= graph->vertex_count; step++) {
        Vertex u = peeler.by_ratio && step == 1 ? start : pop_least(&peeler);

        bitset_add(peeler.removed, u);

        size_t remaining = lower_neighbors(&peeler, u, step);

        sweep_take(sweep, u, states[u].volume,
                   remaining > 0 ? present_score(&peeler, &states[u]) : 0);
    }
    host_free(host, states);
    host_free(host, peeler.removed);
    lazy_queue_free(&peeler.buckets);
    heap_free(&peeler.heap);
}
