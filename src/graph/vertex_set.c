#include "graph/vertex_set.h"

VertexSet vertex_set_create(Host *host, Graph *graph, const Vertex *members, size_t count)
{
    VertexSet set = {.host = host, .graph = graph};

    for (int i = 0; i < SPARE_INDEX_COUNT && !set.index; i++) {
        set.index = graph->spare_indexes[i];
        graph->spare_indexes[i] = NULL;
    }
    if (!set.index)
        set.index = HOST_ARRAY(host, uint32_t, graph->vertex_count);
    HOST_RESERVE(host, set.members, set.capacity, count);
    FOR_RANGE (host, i, 0, count)
        vertex_set_add(&set, members[i]);
    return set;
}

void vertex_set_clear(VertexSet *set)
{
    FOR_RANGE (set->host, i, 0, set->count)
        set->index[set->members[i]] = 0;
    set->count = 0;
}

void vertex_set_free(VertexSet *set)
{
    vertex_set_clear(set);
    host_free(set->host, set->members);
    for (int i = 0; i < SPARE_INDEX_COUNT; i++) {
        if (!set->graph->spare_indexes[i]) {
            set->graph->spare_indexes[i] = set->index;
            return;
        }
    }
    host_free(set->host, set->index);
}

Graph graph_view_create(const Graph *graph)
{
    Graph view = *graph;

    for (int i = 0; i < SPARE_INDEX_COUNT; i++)
        view.spare_indexes[i] = NULL;
    return view;
}

void graph_view_free(Host *host, Graph *view)
{
    for (int i = 0; i < SPARE_INDEX_COUNT; i++)
        host_free(host, view->spare_indexes[i]);
    *view = (Graph){0};
}
