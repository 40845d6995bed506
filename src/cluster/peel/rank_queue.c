#include "cluster/peel/rank_queue.h"

#include <math.h>

#include "base/sort.h"
#include "base/threads.h"
#include "cluster/peel/arc_range.h"

/* The first margins of the buckets' limit: a share of the ranks, and a number of edges. */
#define RATIO_MARGIN_SHARE 64
#define DEGREE_MARGIN 4

/* Returns the largest degree. */
static size_t start_states(RankQueue *queue)
{
    const uint64_t *offsets = queue->graph->offsets;
    RankState *states = queue->states;
    size_t largest_degree = 0;

    FOR_VERTICES (queue->host, v, queue->graph) {
        states[v].slot = (uint32_t)(offsets[v + 1] - offsets[v]);
        states[v + 1].first_arc = (uint32_t)offsets[v + 1];
        largest_degree = greater(largest_degree, states[v].slot);
    }
    return largest_degree;
}

/* No least degree is above the root of the arc count, so larger ones need no bucket. */
static void start_core(RankQueue *queue, size_t largest_degree)
{
    const Graph *graph = queue->graph;
    size_t count = lesser(largest_degree, (size_t)sqrt((double)graph_arc_count(graph))) + 1;

    queue->buckets =
        bucket_stacks_create(queue->host, graph, count, is_sparse(graph) ? count : DEGREE_MARGIN);
    FOR_VERTICES (queue->host, i, graph) {
        Vertex v = (Vertex)(graph->vertex_count - 1 - i);

        if (queue->states[v].slot < count)
            bucket_stacks_push(&queue->buckets, queue->states[v].slot, v);
    }
}

static void start_ratios(RankQueue *queue, size_t largest_degree)
{
    Host *host = queue->host;
    const Graph *graph = queue->graph;
    RatioTable table = ratio_table_create(host, graph, largest_degree);
    size_t hub_count = 0;
    size_t hub_capacity = 0;

    queue->table = table;
    queue->buckets =
        bucket_stacks_create(host, graph, table.rank_count,
                             table.rank_count / (is_sparse(graph) ? 1 : RATIO_MARGIN_SHARE));
    FOR_VERTICES (host, v, graph) {
        RankState *state = &queue->states[v];
        uint32_t degree = state->slot;

        if (degree <= table.max_degree)
            state->slot += table.bases[degree];
        else {
            HOST_RESERVE(host, queue->hubs, hub_capacity, hub_count + 1);
            queue->hubs[hub_count] = (Hub){(Vertex)v, degree, degree};
            state->slot = HUB_FLAG | (uint32_t)hub_count++;
        }
    }
    queue->hub_queue = heap_create(host, hub_count);
}

RankQueue rank_queue_create(Host *host, const Graph *graph, bool by_ratio)
{
    RankQueue queue = {.host = host,
                       .graph = graph,
                       .states = LARGE_ARRAY(host, RankState, graph->vertex_count + 1),
                       .removed = bitset_create(host, graph->vertex_count),
                       .hub_queue = {.host = host}};

    (by_ratio ? start_ratios : start_core)(&queue, start_states(&queue));
    return queue;
}

void rank_queue_free(RankQueue *queue)
{
    host_free(queue->host, queue->states);
    host_free(queue->host, queue->removed);
    host_free(queue->host, queue->hubs);
    bucket_stacks_free(&queue->buckets);
    ratio_table_free(queue->host, &queue->table);
    heap_free(&queue->hub_queue);
}

static bool is_below_limit(const RankQueue *queue, Hub hub)
{
    const BucketStacks *buckets = &queue->buckets;

    return buckets->limit == buckets->count ||
           ratio_key_is_below(hub.remaining, hub.degree, queue->table.keys[buckets->limit]);
}

static void queue_hub(RankQueue *queue, uint32_t index)
{
    Hub hub = queue->hubs[index];

    if (is_below_limit(queue, hub))
        heap_set(&queue->hub_queue,
                 (HeapEntry){ratio_key(hub.remaining, hub.degree), hub.changed_at, index});
}

void rank_queue_lower_hub(RankQueue *queue, uint32_t index, uint32_t step)
{
    queue->hubs[index].remaining--;
    queue->hubs[index].changed_at = step;
    queue_hub(queue, index);
}

static Vertex pop_hub(RankQueue *queue)
{
    return queue->hubs[heap_pop(&queue->hub_queue).item].vertex;
}

/* The step that last lowered v. It is seldom needed, and a larger state would miss the cache. */
static uint32_t last_change(const RankQueue *queue, Vertex v)
{
    const Graph *graph = queue->graph;
    size_t step = 0;

    FOR_ARCS (queue->host, arc, graph, v) {
        uint32_t if_removed = -(uint32_t)bitset_has(queue->removed, graph->neighbors[arc]);

        step = greater(step,
                       queue->states[graph->neighbors[arc] & if_removed].removed_at & if_removed);
    }
    return (uint32_t)step;
}

/* A tie costs the degree of v, which is at most that of the vertex that goes. */
Vertex rank_queue_choose_with_hub(RankQueue *queue, Vertex v, size_t bucket)
{
    HeapEntry hub = queue->hub_queue.entries[0];

    hub.item = queue->hubs[hub.item].vertex;
    if (hub.key == queue->table.keys[bucket] &&
        !heap_precedes(hub, (HeapEntry){hub.key, last_change(queue, v), v}))
        return v;
    bucket_stacks_push(&queue->buckets, bucket, v);
    return pop_hub(queue);
}

Vertex rank_queue_pop_past_limit(RankQueue *queue)
{
    queue->buckets.highest_least = queue->buckets.limit;
    if (queue->hub_queue.count > 0 &&
        is_below_limit(queue, queue->hubs[queue->hub_queue.entries[0].item]))
        return pop_hub(queue);
    if (queue->buckets.limit == queue->buckets.count)
        return (Vertex)bitset_next_absent(queue->host, queue->removed, &queue->next_untouched);
    rank_queue_refill(queue);
    return NO_VERTEX;
}

static void list_for_refill(RankQueue *queue, Vertex v, Refill *refill)
{
    const RatioTable *table = &queue->table;
    size_t degree = graph_neighbor_count(queue->graph, v);
    uint32_t slot = queue->states[v].slot;

    if (slot >= HUB_FLAG) {
        if (queue->hubs[slot & ~HUB_FLAG].remaining < degree)
            queue_hub(queue, slot & ~HUB_FLAG);
        return;
    }
    if (table->ranks && slot == table->bases[degree] + degree)
        return;

    uint32_t bucket = table->ranks ? table->ranks[slot] : slot;

    if (bucket < queue->buckets.limit)
        refill_add(queue->host, refill, v, bucket, last_change(queue, v));
}

void rank_queue_refill(RankQueue *queue)
{
    size_t count = queue->graph->vertex_count;
    Refill refill = {0};

    bucket_stacks_clear(&queue->buckets);
    FOR_RANGE (queue->host, i, 0, count) {
        if (!bitset_has(queue->removed, count - 1 - i))
            list_for_refill(queue, (Vertex)(count - 1 - i), &refill);
    }
    bucket_stacks_refill(&queue->buckets, refill);
}
