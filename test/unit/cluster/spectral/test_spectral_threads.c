#include "cluster/spectral/fiedler.h"
#include "dense.h"

#define ITERATIONS 4

static Fiedler solve(Host *host, Graph *graph, int max_threads)
{
    host->max_threads = max_threads;
    return (graph->weights ? fiedler_power : fiedler_exact)(host, graph, 1e-6, ITERATIONS);
}

/* Adds in one plain loop what the solver adds in blocks. */
static void check_quotient(Host *host, const Graph *graph, Fiedler result)
{
    double mean = 0;
    double norm = 0;
    double energy = 0;

    FOR_VERTICES (host, v, graph) {
        mean += graph_volume(graph, v) * result.vector[v];
        norm += graph_volume(graph, v) * result.vector[v] * result.vector[v];
        FOR_ARCS (host, arc, graph, v)
            energy += graph_weight(graph, arc) *
                      pow(result.vector[v] - result.vector[graph->neighbors[arc]], 2) / 2;
    }
    CHECK(fabs(mean) < 1e-9 && close_to(norm, 1) && close_to(energy, result.value));
}

TEST(the_eigenvector_is_the_same_on_any_threads)
{
    static const int thread_counts[] = {2, 3, 8};

    for (int weighted = 0; weighted <= 1; weighted++) {
        Graph graph = sparse_random(host, random, 70000, weighted);
        Fiedler alone = solve(host, &graph, 1);

        check_quotient(host, &graph, alone);
        for (size_t i = 0; i < 3; i++) {
            Fiedler shared = solve(host, &graph, thread_counts[i]);

            CHECK(shared.value == alone.value && shared.residual == alone.residual);
            FOR_VERTICES (host, v, &graph)
                CHECK(shared.vector[v] == alone.vector[v]);
            host_free(host, shared.vector);
        }
        host_free(host, alone.vector);
        graph_free(host, &graph);
    }
}
