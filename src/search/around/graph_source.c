#include "search/around/graph_source.h"

#include "base/sort.h"

static uint32_t *order_vertices(NeighborSource *source, const Vertex *vertices, size_t count)
{
    Host *host = ((GraphSource *)source)->host;
    uint64_t *keys = HOST_ARRAY(host, uint64_t, count);
    uint32_t *places = HOST_ARRAY(host, uint32_t, count);

    FOR_RANGE (host, i, 0, count) {
        keys[i] = vertices[i];
        places[i] = (uint32_t)i;
    }
    sort_by_key(host, keys, places, count);
    host_free(host, keys);
    return places;
}

static NeighborLists choose_owners(GraphSource *source, const Vertex *vertices, size_t count,
                                   size_t limit)
{
    Host *host = source->host;
    uint32_t *order = order_vertices(&source->source, vertices, count);
    NeighborLists lists = {.owners = HOST_ARRAY(host, Vertex, count),
                           .offsets = HOST_ARRAY(host, uint64_t, count + 1)};

    FOR_RANGE (host, i, 0, count) {
        Vertex v = vertices[order[i]];
        size_t length = graph_neighbor_count(source->graph, v);

        if (length > limit || (i > 0 && v == vertices[order[i - 1]]))
            continue;
        lists.owners[lists.count++] = v;
        lists.offsets[lists.count] = lists.offsets[lists.count - 1] + length;
    }
    host_free(host, order);
    return lists;
}

static NeighborLists read_lists(NeighborSource *source, const Vertex *vertices, size_t count,
                                size_t limit)
{
    Host *host = ((GraphSource *)source)->host;
    const Graph *graph = ((GraphSource *)source)->graph;
    NeighborLists lists = choose_owners((GraphSource *)source, vertices, count, limit);

    lists.arcs = arcs_create(host, lists.offsets[lists.count], graph->weights != NULL);
    FOR_RANGE (host, i, 0, lists.count)
        move_arcs(host, lists.arcs, lists.offsets[i], (Arcs){graph->neighbors, graph->weights},
                  graph->offsets[lists.owners[i]], lists.offsets[i + 1] - lists.offsets[i]);
    return lists;
}

GraphSource graph_source_create(Host *host, const Graph *graph)
{
    return (GraphSource){{read_lists, order_vertices}, host, graph};
}
