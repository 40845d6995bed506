/*
 * The unweighted peels. A bucket is a remaining degree or the rank of an exact ratio, and as a
 * stack it gives the tie rule. Scores only fall, so a vertex is gone before its older entries come
 * up. A vertex whose ratio is still 1 is in no bucket. Hubs (ratio_table.h) wait in a heap with the
 * same order.
 */
#include <math.h>

#include "base/heap.h"
#include "base/threads.h"
#include "cluster/peel/arc_range.h"
#include "cluster/peel/bucket_stacks.h"
#include "cluster/peel/peel.h"
#include "cluster/peel/ratio_table.h"

#define HUB_FLAG (UINT32_C(1) << 31)
#define STEP_BATCH 64
#define ARC_BATCH 64
#define LOOK_AHEAD 3

/* A vertex within this share of the ranks from the least is likely to go soon. */
#define SOON_SHARE 16

typedef struct VertexState {
    union {
        uint32_t
            slot; /* the remaining degree, plus its base in the ratio table; or a hub's index */
        uint32_t removed_at;
    };
    uint32_t first_arc;
} VertexState;

typedef struct Hub {
    Vertex vertex;
    uint32_t remaining;
    uint32_t degree;
} Hub;

typedef struct Peeler {
    Host *host;
    const Graph *graph;
    VertexState *states;
    uint64_t *removed;
    BucketStacks buckets;
    RatioTable table; /* empty for the core peel */
    Hub *hubs;
    Heap hub_queue;
    size_t soon_buckets;
    size_t next_untouched;
} Peeler;

/* Past 2^32 arcs this fetches in vain. */
PREFETCHER prefetch_arcs(const Vertex *neighbors, const VertexState *state)
{
    __builtin_prefetch(&neighbors[state->first_arc]);
    __builtin_prefetch(&neighbors[state[1].first_arc] - 1);
}

/* Returns the largest degree. */
static size_t start_states(Peeler *peeler)
{
    const uint64_t *offsets = peeler->graph->offsets;
    VertexState *states = peeler->states;
    size_t largest_degree = 0;

    FOR_VERTICES (peeler->host, v, peeler->graph) {
        states[v].slot = (uint32_t)(offsets[v + 1] - offsets[v]);
        states[v + 1].first_arc = (uint32_t)offsets[v + 1];
        largest_degree = greater(largest_degree, states[v].slot);
    }
    return largest_degree;
}

/* No least degree is above the root of the arc count, so larger ones need no bucket. */
static void start_core(Peeler *peeler, size_t largest_degree)
{
    const Graph *graph = peeler->graph;
    size_t most = lesser(largest_degree, (size_t)sqrt((double)graph_arc_count(graph)));

    peeler->buckets = bucket_stacks_create(peeler->host, graph, most + 1);
    peeler->soon_buckets = buckets_to_prefetch(graph, 1);
    FOR_VERTICES (peeler->host, i, graph) {
        Vertex v = (Vertex)(graph->vertex_count - 1 - i);

        if (peeler->states[v].slot <= most)
            bucket_stacks_push(&peeler->buckets, peeler->states[v].slot, v);
    }
}

static void start_ratios(Peeler *peeler, size_t largest_degree)
{
    Host *host = peeler->host;
    size_t hub_count = 0;
    size_t hub_capacity = 0;

    peeler->table = ratio_table_create(host, peeler->graph, largest_degree);
    peeler->buckets = bucket_stacks_create(host, peeler->graph, peeler->table.rank_count);
    peeler->soon_buckets =
        buckets_to_prefetch(peeler->graph, peeler->table.rank_count / SOON_SHARE);
    FOR_VERTICES (host, v, peeler->graph) {
        VertexState *state = &peeler->states[v];
        uint32_t degree = state->slot;

        if (degree <= peeler->table.max_degree)
            state->slot += peeler->table.bases[degree];
        else {
            HOST_RESERVE(host, peeler->hubs, hub_capacity, hub_count + 1);
            peeler->hubs[hub_count] = (Hub){(Vertex)v, degree, degree};
            state->slot = HUB_FLAG | (uint32_t)hub_count++;
        }
    }
    peeler->hub_queue = heap_create(host, hub_count);
}

static size_t keep_current(const void *context, size_t bucket, Vertex *entries, size_t count)
{
    const Peeler *peeler = context;
    const uint32_t *ranks = peeler->table.ranks;
    size_t present = bitset_keep_absent(peeler->removed, entries, count);
    size_t kept = 0;

    for (size_t i = 0; i < present; i++)
        __builtin_prefetch(&peeler->states[entries[i]]);
    for (size_t i = 0; i < present; i++) {
        uint32_t slot = peeler->states[entries[i]].slot;

        entries[kept] = entries[i];
        kept += (ranks ? ranks[slot] : slot) == bucket;
    }
    return kept;
}

static void lower_hub(Peeler *peeler, uint32_t index, uint32_t step)
{
    Hub *hub = &peeler->hubs[index];

    hub->remaining--;
    heap_set(&peeler->hub_queue, (HeapEntry){ratio_key(hub->remaining, hub->degree), step, index});
}

/* Lowers those of so many neighbours that remain, the largest first. Their misses overlap. */
SPECIALIZED void lower_neighbors(Peeler *peeler, bool by_ratio, size_t first_arc, size_t count,
                                 uint32_t step)
{
    const Vertex *neighbors = peeler->graph->neighbors;
    const uint64_t *removed = peeler->removed;
    const uint32_t *ranks = peeler->table.ranks;
    VertexState *states = peeler->states;
    size_t soon = peeler->buckets.least + peeler->soon_buckets;
    Vertex staying[ARC_BATCH];
    size_t staying_count = 0;

    for (size_t arc = first_arc + count; arc > first_arc;) {
        size_t v = neighbors[--arc];
        size_t stays = !bitset_has(removed, v);

        __builtin_prefetch(&states[v & -stays], 1);
        staying[staying_count] = (Vertex)v;
        staying_count += stays;
    }
    for (size_t i = 0; i < staying_count; i++) {
        size_t v = staying[i];
        uint32_t slot = states[v].slot;

        if (by_ratio && __builtin_expect(slot >= HUB_FLAG, 0)) {
            lower_hub(peeler, slot & ~HUB_FLAG, step);
            continue;
        }
        states[v].slot = --slot;

        size_t bucket = by_ratio ? ranks[slot] : slot;

        if (!by_ratio && bucket >= peeler->buckets.count)
            continue;
        bucket_stacks_push(&peeler->buckets, bucket, (Vertex)v);
        prefetch_arcs(neighbors, &states[v & -(size_t)(bucket <= soon)]);
    }
}

static Vertex pop_hub(Peeler *peeler)
{
    return peeler->hubs[heap_pop(&peeler->hub_queue).item].vertex;
}

/* A tie costs the degree of v, which is at most that of the vertex that goes. */
static inline bool hub_precedes(const Peeler *peeler, Vertex v, uint64_t key)
{
    HeapEntry hub = peeler->hub_queue.entries[0];
    uint32_t changed_at = 0;

    if (hub.key != key)
        return hub.key < key;
    FOR_ARCS (peeler->host, arc, peeler->graph, v) {
        Vertex neighbor = peeler->graph->neighbors[arc];

        if (bitset_has(peeler->removed, neighbor))
            changed_at = (uint32_t)greater(changed_at, peeler->states[neighbor].removed_at);
    }
    hub.item = peeler->hubs[hub.item].vertex;
    return heap_precedes(hub, (HeapEntry){key, changed_at, v});
}

static Vertex pop_outside_buckets(Peeler *peeler)
{
    if (peeler->hub_queue.count > 0)
        return pop_hub(peeler);
    return (Vertex)bitset_next_absent(peeler->host, peeler->removed, &peeler->next_untouched);
}

SPECIALIZED Vertex pop_least(Peeler *peeler, bool by_ratio)
{
    BucketStacks *buckets = &peeler->buckets;
    const VertexState *states = peeler->states;
    size_t bucket;
    Vertex v;

    do {
        bucket = bucket_stacks_least(buckets);
        if (__builtin_expect(bucket == buckets->count, 0))
            return pop_outside_buckets(peeler);
        v = bucket_stacks_pop_absent(buckets, bucket, peeler->removed);
        host_work(peeler->host, 1);
    } while (v == NO_VERTEX);

    if (by_ratio && peeler->hub_queue.count > 0 &&
        hub_precedes(peeler, v, peeler->table.keys[bucket])) {
        bucket_stacks_push(buckets, bucket, v);
        return pop_hub(peeler);
    }
    prefetch_arcs(peeler->graph->neighbors,
                  &states[bucket_stacks_guess(buckets, bucket, LOOK_AHEAD)]);
    __builtin_prefetch(&states[bucket_stacks_guess(buckets, bucket, 2 * LOOK_AHEAD + 1)]);
    return v;
}

static inline size_t remaining_by_ratio(const Peeler *peeler, uint32_t slot, size_t degree)
{
    if (slot >= HUB_FLAG)
        return peeler->hubs[slot & ~HUB_FLAG].remaining;
    return slot - peeler->table.bases[degree];
}

SPECIALIZED CountedStep remove_vertex(Peeler *peeler, bool by_ratio, Vertex u, uint32_t step)
{
    uint32_t slot = peeler->states[u].slot;
    ArcRange arcs = ARCS_OF(peeler->graph, peeler->states, u);
    size_t remaining = by_ratio ? remaining_by_ratio(peeler, slot, arcs.count) : slot;

    bitset_add(peeler->removed, u);
    peeler->states[u].removed_at = step;
    for (size_t left = remaining > 0 ? arcs.count : 0; left > 0;) {
        size_t count = lesser(left, ARC_BATCH);

        left -= count;
        lower_neighbors(peeler, by_ratio, arcs.begin + left, count, step);
        host_work(peeler->host, count);
    }
    return (CountedStep){u, (uint32_t)arcs.count, (uint32_t)remaining};
}

SPECIALIZED void remove_all(Peeler *peeler, bool by_ratio, Sweep *sweep, Vertex start)
{
    for (uint32_t done = 0; done < peeler->graph->vertex_count;) {
        size_t count = lesser(peeler->graph->vertex_count - done, STEP_BATCH);
        CountedStep steps[STEP_BATCH];

        for (size_t i = 0; i < count; i++) {
            Vertex u = by_ratio && done == 0 ? start : pop_least(peeler, by_ratio);

            steps[i] = remove_vertex(peeler, by_ratio, u, ++done);
        }
        sweep_take_counted(sweep, steps, count, by_ratio);
        if (bucket_stacks_are_bloated(&peeler->buckets))
            bucket_stacks_filter(&peeler->buckets, keep_current, peeler);
    }
}

void peel_unweighted(Sweep *sweep, PeelMethod method, Vertex start)
{
    Host *host = sweep->host;
    const Graph *graph = sweep->graph;
    Peeler peeler = {.host = host,
                     .graph = graph,
                     .states = LARGE_ARRAY(host, VertexState, graph->vertex_count + 1),
                     .removed = bitset_create(host, graph->vertex_count),
                     .hub_queue = {.host = host}};
    size_t largest_degree = start_states(&peeler);

    if (method == PEEL_DEGREE_RATIO) {
        start_ratios(&peeler, largest_degree);
        remove_all(&peeler, true, sweep, start);
    } else {
        start_core(&peeler, largest_degree);
        remove_all(&peeler, false, sweep, start);
    }
    host_free(host, peeler.states);
    host_free(host, peeler.removed);
    host_free(host, peeler.hubs);
    bucket_stacks_free(&peeler.buckets);
    ratio_table_free(host, &peeler.table);
    heap_free(&peeler.hub_queue);
}
