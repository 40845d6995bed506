#include "graph/hierarchy.h"

#include <math.h>

#include "graph/merge.h"

Hierarchy hierarchy_create(Host *host, Graph *graph)
{
    return (Hierarchy){
        .host = host, .level_count = 1, .graphs = {graph}, .max_coarse_arcs = SIZE_MAX};
}

static size_t coarse_arcs(const Hierarchy *hierarchy)
{
    size_t count = 0;

    for (size_t level = 1; level < hierarchy->level_count; level++)
        count += level_is_dropped(hierarchy->graphs[level])
                     ? 0
                     : graph_arc_count(hierarchy->graphs[level]);
    return count;
}

/* Builds the top level from the nearest one that is held. */
static void build_top(Hierarchy *hierarchy)
{
    Host *host = hierarchy->host;
    Graph *top = hierarchy_top(hierarchy);
    size_t below = hierarchy->level_count - 2;
    Grouping grouping = {hierarchy->parents[below], top->vertex_count};
    Vertex *composed = NULL;

    while (level_is_dropped(hierarchy->graphs[below])) {
        const Graph *graph = hierarchy->graphs[--below];
        Vertex *groups = HOST_ARRAY(host, Vertex, graph->vertex_count);

        FOR_VERTICES (host, v, graph)
            groups[v] = grouping.groups[hierarchy->parents[below][v]];
        host_free(host, composed);
        grouping.groups = composed = groups;
    }
    *top = graph_contract(host, hierarchy->graphs[below], grouping);
    host_free(host, composed);
}

void hierarchy_push(Hierarchy *hierarchy, Grouping grouping)
{
    Graph *top = hierarchy_top(hierarchy);
    size_t vertex_count = top->vertex_count;
    size_t arc_bound = lesser(graph_arc_count(top), grouping.count * grouping.count);

    if (hierarchy->level_count > 1 &&
        coarse_arcs(hierarchy) + arc_bound > hierarchy->max_coarse_arcs) {
        graph_free(hierarchy->host, top);
        top->vertex_count = vertex_count;
    }
    hierarchy->parents[hierarchy->level_count - 1] = grouping.groups;
    hierarchy->graphs[hierarchy->level_count++] = HOST_ARRAY(hierarchy->host, Graph, 1);
    hierarchy_top(hierarchy)->vertex_count = grouping.count;
    build_top(hierarchy);
}

void hierarchy_pop(Hierarchy *hierarchy)
{
    graph_free(hierarchy->host, hierarchy_top(hierarchy));
    host_free(hierarchy->host, hierarchy_top(hierarchy));
    hierarchy->level_count--;
    host_free(hierarchy->host, hierarchy->parents[hierarchy->level_count - 1]);
}

void hierarchy_restore_top(Hierarchy *hierarchy)
{
    if (level_is_dropped(hierarchy_top(hierarchy)))
        build_top(hierarchy);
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
