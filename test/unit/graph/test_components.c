#include "dense.h"
#include "graph/components.h"

static Mask component_of(const Dense *dense, size_t v)
{
    Mask reached = bit_of(v);

    for (int round = 0; round < dense->count; round++) {
        FOR_MEMBERS (u, all_of(dense) & ~reached)
            reached |= dense_degree(dense, u, reached) > 0 ? bit_of(u) : 0;
    }
    return reached;
}

TEST(components_match_a_search)
{
    for (int trial = 0; trial < 600; trial++) {
        Dense dense = dense_random(random, 30, trial % 2, false);
        Graph graph = dense_to_graph(host, &dense);
        Components components = components_find(host, &graph);
        int64_t ids[MAX_DENSE];
        Mask largest = 0;
        size_t count = 0;

        FOR_MEMBERS (v, all_of(&dense)) {
            Mask component = component_of(&dense, v);

            ids[v] = (int64_t)v;
            count += components.roots[v] == v;
            CHECK(components.roots[v] == (Vertex)__builtin_ctzll(component));
            if (dense_measure(&dense, component).volume > dense_measure(&dense, largest).volume)
                largest = component;
        }
        CHECK(components.count == count);
        components_keep_largest(host, &graph, &components, ids);
        CHECK(graph.vertex_count == dense_measure(&dense, largest).size);
        CHECK(graph_total_volume(&graph) == dense_measure(&dense, largest).volume);
        FOR_VERTICES (host, v, &graph) {
            FOR_ARCS (host, arc, &graph, v)
                CHECK(graph_weight(&graph, arc) ==
                      dense.weights[ids[v]][ids[graph.neighbors[arc]]]);
        }
        host_free(host, components.roots);
        graph_free(host, &graph);
    }
}
