/*
 * Each round peels from another start, and refines the best pieces and runs into candidates. The
 * best candidate is then taken again and again; one that overlaps those taken gives way.
 */
#include "search/top/top.h"

#include "base/bitset.h"
#include "base/random.h"
#include "base/sort.h"
#include "search/best/best.h"
#include "search/budget.h"
#include "search/top/banded_groups.h"
#include "search/top/loose_links.h"

/* Refinement changes the ranking, so each source gives half as many again, and these. */
#define SPARE_CANDIDATES 4

typedef struct Picker {
    Host *host;
    Graph *graph;
    size_t k;
    Refiner refiner;
    uint64_t *taken;
    ClusterList candidates;
    ClusterList chosen;
} Picker;

static size_t candidates_wanted(const Picker *picker)
{
    return picker->k + picker->k / 2 + SPARE_CANDIDATES;
}

static void add_candidate(Picker *picker, const Vertex *members, size_t count)
{
    add_unless_loose(&picker->refiner, &picker->candidates,
                     refine_to_cluster(&picker->refiner, members, count));
}

static void gather_from_peel(Picker *picker, Vertex start)
{
    Host *host = picker->host;
    const Limits *limits = &picker->refiner.limits;
    PieceTree tree = pieces_of_peel(host, picker->graph, start);
    ClusterList runs = best_banded_groups(&tree, limits, candidates_wanted(picker));
    uint32_t *steps;
    size_t count = pieces_best_disjoint(&tree, limits, candidates_wanted(picker), &steps);

    for (size_t i = 0; i < count; i++)
        add_candidate(picker, piece_members(&tree, steps[i]), tree.pieces[steps[i]].size);
    for (size_t i = 0; i < runs.count; i++)
        add_candidate(picker, runs.clusters[i].members, runs.clusters[i].measure.size);
    host_free(host, steps);
    cluster_list_free(host, &runs);
    pieces_free(&tree);
}

static void queue_candidate(const Picker *picker, Heap *queue, size_t index)
{
    Measure measure = picker->candidates.clusters[index].measure;

    if (measure.size > 0)
        heap_set(queue, (HeapEntry){key_of_double(conductance_of(measure)), 0, (uint32_t)index});
}

/* Takes the candidate, or leaves in its place what can be made of its free part, if anything. */
static void take_or_trim(Picker *picker, Cluster *candidate)
{
    Host *host = picker->host;
    Cluster given = *candidate;
    size_t free_count = 0;

    *candidate = (Cluster){0};
    FOR_RANGE (host, i, 0, given.measure.size) {
        if (!bitset_has(picker->taken, given.members[i]))
            given.members[free_count++] = given.members[i];
    }
    if (free_count == given.measure.size) {
        FOR_RANGE (host, i, 0, free_count)
            bitset_add(picker->taken, given.members[i]);
        cluster_list_add(host, &picker->chosen, given);
        return;
    }
    if (free_count > 0)
        *candidate = refine_to_cluster(&picker->refiner, given.members, free_count);
    cluster_free(host, &given);
}

static void take_best_candidates(Picker *picker)
{
    Heap queue = heap_create(picker->host, picker->candidates.count);

    for (size_t i = 0; i < picker->candidates.count; i++)
        queue_candidate(picker, &queue, i);
    while (queue.count > 0 && picker->chosen.count < picker->k) {
        size_t index = heap_pop(&queue).item;

        take_or_trim(picker, &picker->candidates.clusters[index]);
        queue_candidate(picker, &queue, index);
    }
    heap_free(&queue);
    cluster_list_free(picker->host, &picker->candidates);
}

/* Where the candidates run out, grows more from free vertices, until too many of those fail. */
static void fill_up(Picker *picker)
{
    size_t failures_left = SPARE_CANDIDATES + lesser(picker->k, 64);

    FOR_VERTICES (picker->host, v, picker->graph) {
        if (picker->chosen.count == picker->k || failures_left == 0)
            return;
        if (bitset_has(picker->taken, v))
            continue;
        add_candidate(picker, &(Vertex){(Vertex)v}, 1);
        failures_left -= picker->candidates.count == 0;
        take_best_candidates(picker);
    }
}

static ClusterList sorted_by_conductance(Host *host, ClusterList list)
{
    uint64_t *keys = HOST_ARRAY(host, uint64_t, list.count);
    uint32_t *order = HOST_ARRAY(host, uint32_t, list.count);
    ClusterList sorted = {0};

    FOR_RANGE (host, i, 0, list.count) {
        keys[i] = key_of_double(conductance_of(list.clusters[i].measure));
        order[i] = (uint32_t)i;
    }
    sort_by_key(host, keys, order, list.count);
    FOR_RANGE (host, i, 0, list.count)
        cluster_list_add(host, &sorted, list.clusters[order[i]]);
    host_free(host, keys);
    host_free(host, order);
    host_free(host, list.clusters);
    return sorted;
}

ClusterList top_clusters(Host *host, Graph *graph, size_t k, Limits limits, size_t effort)
{
    if (limits.min_size >= graph->vertex_count)
        return (ClusterList){0};

    Cluster best = effort > 1 ? best_cluster(host, graph, limits, effort) : (Cluster){0};

    host_phase(host, "candidates", "rounds", 0);

    Picker picker = {.host = host,
                     .graph = graph,
                     .k = k,
                     .refiner = refiner_create(host, graph, limits),
                     .taken = bitset_create(host, graph->vertex_count)};
    Budget budget = budget_create(host, graph, effort);
    Random random = {0};

    picker.refiner.barred = picker.taken;
    add_unless_loose(&picker.refiner, &picker.candidates, best);
    gather_from_peel(&picker, 0);
    while (budget_allows_round(&budget, host))
        gather_from_peel(&picker, (Vertex)random_below(&random, graph->vertex_count));
    take_best_candidates(&picker);
    fill_up(&picker);
    refiner_free(&picker.refiner);
    host_free(host, picker.taken);
    return sorted_by_conductance(host, picker.chosen);
}
