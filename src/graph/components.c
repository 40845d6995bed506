/*
 * Hangs each vertex on its smallest neighbour, then reads the arcs of those vertices only that are
 * not yet with the vertex of most neighbours. On most graphs that is a small share of the arcs.
 */
#include "graph/components.h"

static Vertex hang_on_smallest_neighbors(Host *host, const Graph *graph, Vertex *parents)
{
    Vertex hub = 0;

    FOR_VERTICES (host, v, graph) {
        parents[v] = (Vertex)v;
        parents[v] = parents[lesser(v, graph->neighbors[graph->offsets[v]])];
        if (graph_neighbor_count(graph, v) > graph_neighbor_count(graph, hub))
            hub = (Vertex)v;
    }
    return hub;
}

static void join_outside_hub(Host *host, const Graph *graph, Vertex *parents, Vertex hub)
{
    FOR_VERTICES (host, v, graph) {
        Vertex root = find_root(parents, v);

        hub = find_root(parents, hub);
        if (root == hub)
            continue;
        FOR_ARCS (host, arc, graph, v) {
            Vertex other = find_root(parents, graph->neighbors[arc]);

            parents[greater(root, other)] = (Vertex)lesser(root, other);
            root = (Vertex)lesser(root, other);

            /* Any neighbour that is still apart from the hub will read this edge itself. */
            if (other == hub)
                break;
        }
    }
}

static void find_largest(Host *host, const Graph *graph, Components *components)
{
    double *volumes = HOST_ARRAY(host, double, graph->vertex_count);

    FOR_VERTICES (host, v, graph)
        volumes[components->roots[v]] += graph_volume(graph, v);
    FOR_VERTICES (host, v, graph) {
        if (volumes[v] > volumes[components->largest])
            components->largest = (Vertex)v;
    }
    components->largest_size = 0;
    FOR_VERTICES (host, v, graph)
        components->largest_size += components->roots[v] == components->largest;
    host_free(host, volumes);
}

Vertex *components_roots(Host *host, const Graph *graph)
{
    Vertex *parents = HOST_ARRAY(host, Vertex, graph->vertex_count);

    join_outside_hub(host, graph, parents, hang_on_smallest_neighbors(host, graph, parents));

    /* No parent is larger than its child, so one pass upwards flattens every tree. */
    FOR_VERTICES (host, v, graph)
        parents[v] = parents[parents[v]];
    return parents;
}

Components components_find(Host *host, const Graph *graph)
{
    host_phase(host, "components", "passes", 2);

    Components components = {.roots = components_roots(host, graph),
                             .largest_size = graph->vertex_count};

    host->progress++;
    FOR_VERTICES (host, v, graph)
        components.count += components.roots[v] == v;
    if (components.count > 1)
        find_largest(host, graph, &components);
    return components;
}

void components_keep_largest(Host *host, Graph *graph, Components *components, int64_t *ids)
{
    if (components->count <= 1)
        return;

    Vertex *numbers = components->roots;
    size_t kept = 0;
    size_t arc_count = 0;

    FOR_VERTICES (host, v, graph)
        numbers[v] = components->roots[v] == components->largest ? (Vertex)kept++ : NO_VERTEX;
    FOR_VERTICES (host, v, graph) {
        size_t begin = arc_count;

        if (numbers[v] == NO_VERTEX)
            continue;
        FOR_ARCS (host, arc, graph, v) {
            if (graph->weights)
                graph->weights[arc_count] = graph->weights[arc];
            graph->neighbors[arc_count++] = numbers[graph->neighbors[arc]];
        }
        graph->offsets[numbers[v]] = begin;
        ids[numbers[v]] = ids[v];
    }
    graph->vertex_count = kept;
    graph->offsets[kept] = arc_count;
    graph_trim(host, graph);
    graph_sum_volumes(host, graph);
    host_fill(host, components->roots, 0, kept * sizeof(Vertex));
    components->count = 1;
    components->largest = 0;
}
