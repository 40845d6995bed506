#include "dense.h"
#include "graph/components.h"
#include "load/build.h"
#include "load/integer_ids.h"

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

/* From far below to far above the density at which one component takes over. */
static Graph scattered_graph(Host *host, Random *random, size_t edge_count, size_t id_count)
{
    EdgeBlocks rows = {0};
    IntegerIds ids = integer_ids_create(&rows, 0);
    size_t vertex_count;

    for (size_t i = 0; i < edge_count; i++) {
        int64_t a = (int64_t)random_below(random, id_count);
        int64_t b = (int64_t)((a + 1 + random_below(random, id_count - 1)) % id_count);

        integer_ids_add_rows(host, &ids, (int64_t[]){a, b}, NULL, 1);
    }
    host_free(host, integer_ids_finish(host, &ids, &vertex_count));
    return graph_build(host, &rows, vertex_count, REPEATS_MAX);
}

static Vertex *roots_by_search(Host *host, const Graph *graph, const Vertex *labels)
{
    Vertex *roots = HOST_ARRAY(host, Vertex, graph->vertex_count);
    Vertex *stack = HOST_ARRAY(host, Vertex, graph_arc_count(graph) + 1);

    host_fill(host, roots, 0xff, graph->vertex_count * sizeof(Vertex));
    FOR_VERTICES (host, root, graph) {
        stack[0] = (Vertex)root;
        for (size_t depth = 1; depth > 0;) {
            Vertex v = stack[--depth];

            if (roots[v] != NO_VERTEX || (labels && labels[v] != labels[root]))
                continue;
            roots[v] = (Vertex)root;
            FOR_ARCS (host, arc, graph, v)
                stack[depth++] = graph->neighbors[arc];
        }
    }
    host_free(host, stack);
    return roots;
}

TEST(every_thread_count_finds_the_same_components_with_the_same_work)
{
    int thread_counts[] = {1, 2, 3, 8};

    for (size_t id_count = 15000; id_count < 500000; id_count *= 2) {
        Graph graph = scattered_graph(host, random, 40000, id_count);
        Vertex *expected = roots_by_search(host, &graph, NULL);
        uint64_t works[4];

        for (int i = 0; i < 4; i++) {
            uint64_t before = host->work;

            host->max_threads = thread_counts[i];

            Vertex *roots = components_roots(host, &graph);

            works[i] = host->work - before;
            CHECK(works[i] == works[0]);
            for (size_t v = 0; v < graph.vertex_count; v++)
                CHECK(roots[v] == expected[v]);
        }
        test_host_release_all((TestHost *)host);
    }
}

/* The first two labels have the same low bits, and so share a hub. */
TEST(the_pieces_of_labels_match_a_search_on_every_thread_count)
{
    Vertex kinds[] = {1, 1 + (1 << 20), NO_VERTEX, 0};

    for (int trial = 0; trial < 12; trial++) {
        Graph graph = scattered_graph(host, random, 40000, (size_t)4000 << trial % 3);
        Vertex *labels = HOST_ARRAY(host, Vertex, graph.vertex_count);
        size_t count = 0;

        FOR_VERTICES (host, v, &graph)
            labels[v] = kinds[random_below(random, 1 + trial % 4)];
        host->max_threads = (int[]){1, 2, 3, 8}[trial / 3];

        Vertex *roots = roots_by_search(host, &graph, labels);
        Grouping pieces = connected_groups(host, &graph, labels);

        FOR_VERTICES (host, v, &graph)
            CHECK(pieces.groups[v] == (roots[v] == v ? count++ : pieces.groups[roots[v]]));
        CHECK(pieces.count == count);
        test_host_release_all((TestHost *)host);
    }
}
