#include "graph/merger.h"

/* The order is random among this many stretches of vertices, and sequential inside one. */
#define SHUFFLED_STRETCHES 4096
#define LEAST_SHRINKAGE 0.9
#define ARCS_AHEAD 256

Merger merger_create(Host *host, const Graph *graph, const Vertex *labels, MergeLimits limits,
                     Random *random)
{
    size_t count = graph->vertex_count;
    Merger merger = {host,
                     graph,
                     limits,
                     random,
                     grouping_create(host, count),
                     HOST_ARRAY(host, MergedGroup, count),
                     tally_create(host, count)};

    FOR_VERTICES (host, v, graph)
        merger.groups[v] = (MergedGroup){graph_volume(graph, v), (uint32_t)graph_size(graph, v),
                                         labels ? labels[v] : 0};
    return merger;
}

/* Many at once, so that their misses overlap. */
PREFETCHER prefetch_groups_at(const Merger *merger, size_t first_arc, size_t end_arc)
{
    for (size_t arc = first_arc; arc < end_arc; arc++) {
        Vertex group = merger->grouping.groups[merger->graph->neighbors[arc]];

        __builtin_prefetch(&merger->tally.weights[group]);
        __builtin_prefetch(&merger->groups[group]);
    }
}

static size_t visit_stretch(Merger *merger, MergeRule move, size_t begin, size_t end)
{
    const uint64_t *offsets = merger->graph->offsets;
    size_t fetched = 0;
    size_t moves = 0;

    FOR_RANGE (merger->host, v, begin, end) {
        if (offsets[v + 1] > fetched) {
            size_t first_arc = greater(fetched, offsets[v]);

            fetched = lesser(offsets[v] + ARCS_AHEAD, offsets[end]);
            prefetch_groups_at(merger, first_arc, fetched);
        }
        moves += move(merger, (Vertex)v);
    }
    return moves;
}

size_t merger_sweep(Merger *merger, MergeRule move)
{
    Host *host = merger->host;
    size_t count = merger->graph->vertex_count;
    size_t length = count / SHUFFLED_STRETCHES + 1;
    Grouping stretches = grouping_create(host, (count + length - 1) / length);
    size_t moves = 0;

    for (size_t left = stretches.count; left > 0; left--) {
        Vertex *chosen = &stretches.groups[random_below(merger->random, left)];

        moves +=
            visit_stretch(merger, move, *chosen * length, lesser((*chosen + 1) * length, count));
        *chosen = stretches.groups[left - 1];
    }
    host_free(host, stretches.groups);
    return moves;
}

Grouping merger_finish(Merger *merger)
{
    Host *host = merger->host;
    size_t count = merger->graph->vertex_count;

    host_free(host, merger->groups);
    tally_free(host, &merger->tally);
    grouping_compact(host, &merger->grouping, count);
    if ((double)merger->grouping.count <= LEAST_SHRINKAGE * (double)count)
        return merger->grouping;
    host_free(host, merger->grouping.groups);
    return NO_GROUPING;
}
