#include "graph/hierarchy.h"

#include <math.h>

#include "graph/merge.h"

Hierarchy hierarchy_create(Host *host, Graph *graph)
{
    return (Hierarchy){.host = host, .level_count = 1, .graphs = {graph}};
}

void hierarchy_push(Hierarchy *hierarchy, Grouping grouping)
{
    Graph *coarse = HOST_ARRAY(hierarchy->host, Graph, 1);

    *coarse = graph_contract(hierarchy->host, hierarchy_top(hierarchy), grouping);
    hierarchy->parents[hierarchy->level_count - 1] = grouping.groups;
    hierarchy->graphs[hierarchy->level_count++] = coarse;
}

void hierarchy_pop(Hierarchy *hierarchy)
{
    graph_free(hierarchy->host, hierarchy_top(hierarchy));
    host_free(hierarchy->host, hierarchy_top(hierarchy));
    hierarchy->level_count--;
    host_free(hierarchy->host, hierarchy->parents[hierarchy->level_count - 1]);
}

void hierarchy_free(Hierarchy *hierarchy)
{
    while (hierarchy->level_count > 1)
        hierarchy_pop(hierarchy);
}

void hierarchy_complete(Hierarchy *hierarchy)
{
    MergeLimits limits = {1, INFINITY, SIZE_MAX};
    Random random = {0};

    while (hierarchy->level_count < MAX_LEVELS) {
        Grouping grouping =
            merge_neighbors(hierarchy->host, hierarchy_top(hierarchy), NULL, limits, &random);

        if (!grouping.groups)
            break;
        hierarchy_push(hierarchy, grouping);
    }
}

void hierarchy_coarsen(Hierarchy *hierarchy, CoarseningLimits limits, Random *random)
{
    Host *host = hierarchy->host;
    Vertex *sides = HOST_ARRAY(host, Vertex, hierarchy_top(hierarchy)->vertex_count);

    FOR_VERTICES (host, v, hierarchy_top(hierarchy))
        sides[v] = limits.sides && limits.sides[v];
    while (hierarchy->level_count < MAX_LEVELS) {
        const Graph *graph = hierarchy_top(hierarchy);
        Grouping grouping = merge_neighbors(
            host, graph, sides,
            (MergeLimits){limits.enough_vertices, limits.max_volume, limits.max_size}, random);

        if (!grouping.groups)
            break;
        FOR_VERTICES (host, v, graph)
            sides[grouping.groups[v]] = sides[v];
        hierarchy_push(hierarchy, grouping);
    }
    host_free(host, sides);
}
