#include "dense.h"
#include "graph/coloring.h"
#include "load/build.h"

#define CLIQUE_SIZE 80

/* The clique needs more colours than there are. */
static Graph clique_with_tails(Host *host, Random *random, size_t vertex_count, bool weighted)
{
    EdgeBlocks rows = {.weighted = weighted};

    for (Vertex v = 1; v < vertex_count; v++) {
        for (Vertex i = 0; i < (v < CLIQUE_SIZE ? v : 3); i++) {
            Vertex u = v < CLIQUE_SIZE ? i : (Vertex)random_below(random, v);

            edge_blocks_append(host, &rows, (Vertex[]){u, v}, &(double){1 + random_unit(random)},
                               1);
        }
    }
    return graph_build(host, &rows, vertex_count, REPEATS_SUM);
}

static size_t run_of(const ColoredGraph *colored, Vertex place)
{
    size_t run = 0;

    while (colored->starts[run + 1] <= place)
        run++;
    return run;
}

static size_t color_of(const ColoredGraph *colored, Vertex place)
{
    return run_of(colored, place) % COLOR_COUNT;
}

static void check_vertex(const Graph *graph, const ColoredGraph *colored, const Vertex *givens,
                         Vertex place)
{
    const Graph *copy = &colored->graph;
    Vertex v = givens[place];
    size_t color = color_of(colored, place);
    uint64_t unmatched = 0;

    CHECK(graph_volume(copy, place) == graph_volume(graph, v));
    CHECK(graph_neighbor_count(copy, place) == graph_neighbor_count(graph, v));
    for (size_t i = 0; i < graph_neighbor_count(copy, place); i++) {
        Vertex neighbor = copy->neighbors[copy->offsets[place] + i];
        size_t given_arc = graph_find_arc(graph, v, givens[neighbor]);
        size_t other = color_of(colored, neighbor);

        unmatched += mix_bits(givens[neighbor]) - mix_bits(graph->neighbors[graph->offsets[v] + i]);
        CHECK(graph_weight(copy, copy->offsets[place] + i) == graph_weight(graph, given_arc));
        CHECK((other == color ? neighbor < place : other < color) ==
              (i < colored->earlier_counts[place]));
        CHECK(color == MIXED_COLOR || color != other);
    }
    CHECK(unmatched == 0);
}

TEST(a_colored_copy_is_the_same_graph_in_regions_with_no_edge_inside_a_color)
{
    for (int trial = 0; trial < 4; trial++) {
        size_t count = trial < 2 ? 200 : 9000;
        Graph graph = clique_with_tails(host, random, count, trial % 2);
        Vertex *places = HOST_ARRAY(host, Vertex, count);
        Vertex *givens = HOST_ARRAY(host, Vertex, count);
        Positions positions = {HOST_ARRAY(host, uint32_t, count), 3 * count};
        size_t mixed = 0;

        FOR_VERTICES (host, v, &graph)
            positions.starts[v] = 3 * (uint32_t)random_below(random, count);

        ColoredGraph colored = colored_graph_create(host, &graph, positions, places);

        CHECK(colored.region_count == (trial < 2 ? 1 : 8));
        FOR_VERTICES (host, v, &graph)
            givens[places[v]] = (Vertex)v;
        FOR_VERTICES (host, v, &graph) {
            CHECK(givens[places[v]] == v);
            CHECK(run_of(&colored, places[v]) / COLOR_COUNT ==
                  positions.starts[v] * colored.region_count / positions.length);
            check_vertex(&graph, &colored, givens, places[v]);
            mixed += color_of(&colored, places[v]) == MIXED_COLOR;
        }
        CHECK(mixed == (trial < 2 ? count : CLIQUE_SIZE - MIXED_COLOR));
        host_free(host, positions.starts);
        colored_graph_free(host, &colored);
        host_free(host, places);
        host_free(host, givens);
        graph_free(host, &graph);
    }
}
