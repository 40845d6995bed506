#include "graph/merger.h"

/* The order is random among this many stretches of vertices, and sequential inside one. */
#define SHUFFLED_STRETCHES 4096
#define LEAST_SHRINKAGE 0.9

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

size_t merger_sweep(Merger *merger, bool (*move)(Merger *merger, Vertex v))
{
    Host *host = merger->host;
    size_t count = merger->graph->vertex_count;
    size_t length = count / SHUFFLED_STRETCHES + 1;
    Grouping stretches = grouping_create(host, (count + length - 1) / length);
    size_t moves = 0;

    for (size_t left = stretches.count; left > 0; left--) {
        Vertex *chosen = &stretches.groups[random_below(merger->random, left)];

        FOR_RANGE (host, v, *chosen * length, lesser((*chosen + 1) * length, count))
            moves += move(merger, (Vertex)v);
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
