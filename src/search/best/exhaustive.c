/* Sets are bit masks. Each is measured by additions alone, so no weight is lost to rounding. */
#include "search/best/exhaustive.h"

static size_t list_members(uint32_t set, Vertex *members)
{
    size_t count = 0;

    for (; set != 0; set &= set - 1)
        members[count++] = (Vertex)__builtin_ctz(set);
    return count;
}

static bool is_connected(const Graph *graph, uint32_t set)
{
    uint32_t reached = set & -set;

    for (uint32_t expanded = 0; expanded != reached;) {
        Vertex v = (Vertex)__builtin_ctz(reached & ~expanded);

        expanded |= UINT32_C(1) << v;
        for (size_t arc = graph->offsets[v]; arc < graph->offsets[v + 1]; arc++)
            reached |= set & UINT32_C(1) << graph->neighbors[arc];
    }
    return reached == set;
}

/* The set's conductance if it is a cluster below `bound`, and else `bound`. */
static double try_set(const Graph *graph, const Limits *limits, uint32_t set, double bound)
{
    Vertex members[MAX_EXHAUSTIVE_VERTICES];
    Measure measure = {.size = list_members(set, members)};

    for (Vertex v = 0; v < graph->vertex_count; v++) {
        measure.volume += graph_volume(graph, v) * (set >> v & 1);
        measure.rest += graph_volume(graph, v) * (~set >> v & 1);
    }
    if (rate(limits, measure).violation > 0)
        return bound;
    for (size_t i = 0; i < measure.size && conductance_of(measure) < bound; i++) {
        for (size_t arc = graph->offsets[members[i]]; arc < graph->offsets[members[i] + 1]; arc++)
            measure.cut += graph_weight(graph, arc) * (~set >> graph->neighbors[arc] & 1);
    }
    return conductance_of(measure) < bound && is_connected(graph, set) ? conductance_of(measure)
                                                                       : bound;
}

Cluster exhaustive_best(Host *host, Graph *graph, const Limits *limits, double bound)
{
    Vertex members[MAX_EXHAUSTIVE_VERTICES];
    uint32_t best = 0;

    FOR_RANGE (host, set, 1, (size_t)1 << graph->vertex_count) {
        double conductance = try_set(graph, limits, (uint32_t)set, bound);

        if (conductance < bound) {
            bound = conductance;
            best = (uint32_t)set;
        }
    }
    return cluster_create(host, graph, members, list_members(best, members));
}
