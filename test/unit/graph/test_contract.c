#include "dense.h"
#include "graph/contract.h"

TEST(contraction_keeps_sizes_volumes_and_cuts)
{
    for (int trial = 0; trial < 200; trial++) {
        Dense dense = dense_random(random, 30, trial % 2, false);
        Graph graph = dense_to_graph(host, &dense);
        Grouping grouping = grouping_create(host, dense.count);
        Mask groups[MAX_DENSE] = {0};

        FOR_MEMBERS (v, all_of(&dense))
            grouping.groups[v] = random_below(random, dense.count / 2);
        grouping_compact(host, &grouping, dense.count);
        FOR_MEMBERS (v, all_of(&dense))
            groups[grouping.groups[v]] |= bit_of(v);

        Graph coarse = graph_contract(host, &graph, grouping);

        FOR_VERTICES (host, v, &coarse) {
            Measure expected = dense_measure(&dense, groups[v]);

            FOR_ARCS (host, arc, &coarse, v)
                expected.cut -= coarse.weights[arc];
            CHECK(expected.cut == 0 && coarse.sizes[v] == expected.size &&
                  coarse.volumes[v] == expected.volume);
        }
        host_free(host, grouping.groups);
        graph_free(host, &coarse);
        graph_free(host, &graph);
    }
}
