/*
 * The unweighted peels. A bucket is a remaining degree or the rank of an exact ratio, and as a
 * stack it gives the tie rule. A vertex whose ratio is still 1 is in no bucket. Hubs
 * (ratio_table.h) wait in a heap with the same order.
 */
#include "base/heap.h"
#include "cluster/peel/linked_bucket_queue.h"
#include "cluster/peel/near_arcs.h"
#include "cluster/peel/peel.h"
#include "cluster/peel/ratio_table.h"

#define HUB_FLAG (UINT32_C(1) << 31)
#define BATCH 64

typedef struct VertexState {
    Links links;
    uint32_t slot; /* the remaining degree, plus its base in the ratio table; or a hub's index */
    uint32_t stamp;
    NearArcs arcs;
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
    LinkedBucketQueue buckets;
    RatioTable table; /* empty for the core peel */
    Hub *hubs;
    Heap hub_queue;
    size_t next_untouched;
} Peeler;

static inline size_t bucket_of(const Peeler *peeler, uint32_t slot)
{
    return peeler->table.ranks ? peeler->table.ranks[slot] : slot;
}

static void start_core(Peeler *peeler, size_t largest_degree)
{
    const Graph *graph = peeler->graph;

    peeler->buckets =
        linked_queue_create(peeler->host, largest_degree + 1, peeler->states, sizeof(VertexState));
    FOR_VERTICES (peeler->host, i, graph) {
        Vertex v = (Vertex)(graph->vertex_count - 1 - i);

        peeler->states[v].slot = (uint32_t)graph_neighbor_count(graph, v);
        linked_queue_push(&peeler->buckets, v, peeler->states[v].slot);
    }
}

static void start_ratios(Peeler *peeler, size_t largest_degree)
{
    Host *host = peeler->host;
    size_t hub_count = 0;
    size_t hub_capacity = 0;

    peeler->table = ratio_table_create(host, peeler->graph, largest_degree);
    peeler->buckets =
        linked_queue_create(host, peeler->table.rank_count, peeler->states, sizeof(VertexState));
    FOR_VERTICES (host, v, peeler->graph) {
        uint32_t degree = (uint32_t)graph_neighbor_count(peeler->graph, v);
        VertexState *state = &peeler->states[v];

        state->links = (Links){UNLINKED, NO_VERTEX};
        if (degree <= peeler->table.max_degree)
            state->slot = peeler->table.bases[degree] + degree;
        else {
            HOST_RESERVE(host, peeler->hubs, hub_capacity, hub_count + 1);
            peeler->hubs[hub_count] = (Hub){(Vertex)v, degree, degree};
            state->slot = HUB_FLAG | (uint32_t)hub_count++;
        }
    }
    peeler->hub_queue = heap_create(host, hub_count);
}

PREFETCHER prefetch_removal(const Peeler *peeler, Vertex v)
{
    near_arcs_prefetch(&peeler->states[v].arcs, peeler->graph, peeler->states, sizeof(VertexState));
}

static inline void lower_score(Peeler *peeler, Vertex v, uint32_t stamp)
{
    VertexState *state = &peeler->states[v];

    if (state->slot & HUB_FLAG) {
        uint32_t index = state->slot & ~HUB_FLAG;
        Hub *hub = &peeler->hubs[index];

        hub->remaining--;
        heap_set(&peeler->hub_queue,
                 (HeapEntry){ratio_key(hub->remaining, hub->degree), stamp, index});
        return;
    }
    if (state->links.previous != UNLINKED)
        linked_queue_remove(&peeler->buckets, v, bucket_of(peeler, state->slot));

    size_t bucket = bucket_of(peeler, --state->slot);

    state->stamp = stamp;
    linked_queue_push(&peeler->buckets, v, bucket);
    prefetch_removal(peeler, v);
}

/*
 * Lowers the remaining neighbours of u, the largest first, and counts them. Each batch is read in
 * three passes, so that the cache misses of a pass overlap.
 */
static size_t lower_neighbors(Peeler *peeler, Vertex u, size_t degree, uint32_t stamp)
{
    const Vertex *neighbors = near_arcs_ends(&peeler->states[u].arcs, peeler->graph);
    const uint64_t *removed = peeler->removed;
    const VertexState *states = peeler->states;
    size_t arc = greater(degree, NEAR_ARCS); /* with any padding, which is u and so removed */
    size_t remaining = 0;

    while (arc > 0) {
        size_t stop = arc - lesser(arc, BATCH);
        Vertex batch[BATCH];
        size_t count = 0;

        host_work(peeler->host, lesser(arc, degree) - stop + 2);
        while (arc > stop) {
            Vertex v = neighbors[--arc];
            bool stays = !bitset_has(removed, v);

            __builtin_prefetch(&states[stays ? v : u], 1);
            batch[count] = v;
            count += stays;
        }
        for (size_t i = 0; i < count; i++)
            linked_queue_prefetch(&peeler->buckets, batch[i]);
        for (size_t i = 0; i < count; i++)
            lower_score(peeler, batch[i], stamp);
        remaining += count;
    }
    return remaining;
}

static Vertex pop_hub(Peeler *peeler)
{
    return peeler->hubs[heap_pop(&peeler->hub_queue).item].vertex;
}

static Vertex pop_least(Peeler *peeler)
{
    if (layered_is_empty(&peeler->buckets.occupied)) {
        if (peeler->hub_queue.count > 0)
            return pop_hub(peeler);
        return (Vertex)bitset_next_absent(peeler->host, peeler->removed, &peeler->next_untouched);
    }

    size_t bucket = layered_least(&peeler->buckets.occupied);
    Vertex v = peeler->buckets.heads[bucket];

    if (peeler->hub_queue.count > 0) {
        HeapEntry hub = peeler->hub_queue.entries[0];

        hub.item = peeler->hubs[hub.item].vertex;
        if (heap_precedes(hub, (HeapEntry){peeler->table.keys[bucket], peeler->states[v].stamp, v}))
            return pop_hub(peeler);
    }
    linked_queue_remove(&peeler->buckets, v, bucket);

    Vertex next = peeler->buckets.heads[bucket];

    if (next != NO_VERTEX) {
        prefetch_removal(peeler, next);
        linked_queue_prefetch(&peeler->buckets, next);
    }
    return v;
}

void peel_unweighted(Sweep *sweep, PeelMethod method, Vertex start)
{
    Host *host = sweep->host;
    const Graph *graph = sweep->graph;
    bool by_ratio = method == PEEL_DEGREE_RATIO;
    size_t largest_degree = 0;
    Peeler peeler = {.host = host,
                     .graph = graph,
                     .states = HOST_ARRAY(host, VertexState, graph->vertex_count),
                     .removed = bitset_create(host, graph->vertex_count),
                     .hub_queue = {.host = host}};

    FOR_VERTICES (host, v, graph) {
        largest_degree = greater(largest_degree, graph_neighbor_count(graph, v));
        near_arcs_set(&peeler.states[v].arcs, graph, v);
    }
    if (by_ratio)
        start_ratios(&peeler, largest_degree);
    else
        start_core(&peeler, largest_degree);

    for (uint32_t step = 1; step <= graph->vertex_count; step++) {
        Vertex u = by_ratio && step == 1 ? start : pop_least(&peeler);

        bitset_add(peeler.removed, u);

        int64_t degree = (int64_t)near_arcs_count(&peeler.states[u].arcs, u);
        int64_t remaining = (int64_t)lower_neighbors(&peeler, u, degree, step);

        sweep_change_cut(sweep, 2 * remaining - degree, (double)(2 * remaining - degree));
        sweep_take(sweep, u, (double)degree, (double)remaining / (double)(by_ratio ? degree : 1));
    }

    host_free(host, peeler.states);
    host_free(host, peeler.removed);
    host_free(host, peeler.hubs);
    linked_queue_free(host, &peeler.buckets);
    ratio_table_free(host, &peeler.table);
    heap_free(&peeler.hub_queue);
}
