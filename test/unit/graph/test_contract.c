#include "dense.h"
#include "graph/hierarchy.h"
#include "graph/merge.h"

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

/* A sum that does not depend on the order of a vertex's arcs. */
static uint64_t fingerprint(Host *host, const Graph *graph)
{
    uint64_t sum = 0;

    FOR_VERTICES (host, v, graph) {
        sum += mix_bits(v + mix_bits(graph_size(graph, v)));
        FOR_ARCS (host, arc, graph, v)
            sum += mix_bits(v << 32 | graph->neighbors[arc]) * (uint64_t)graph_weight(graph, arc);
    }
    return sum;
}

TEST(levels_that_were_dropped_to_save_memory_come_back_the_same)
{
    Graph graph = sparse_random(host, random, 40000, false);
    Hierarchy kept = hierarchy_create(host, &graph);
    Hierarchy lean = kept;

    lean.max_coarse_arcs = graph_arc_count(&graph);
    hierarchy_complete(&kept);
    for (size_t level = 1; level < kept.level_count; level++) {
        Grouping grouping = grouping_create(host, kept.graphs[level - 1]->vertex_count);

        host_copy(host, grouping.groups, kept.parents[level - 1], grouping.count * sizeof(Vertex));
        grouping.count = kept.graphs[level]->vertex_count;
        hierarchy_push(&lean, grouping);
    }
    CHECK(kept.level_count > 3 && !lean.graphs[1]->offsets);
    for (; kept.level_count > 1; hierarchy_pop(&kept), hierarchy_pop(&lean)) {
        hierarchy_restore_top(&lean);
        CHECK(fingerprint(host, hierarchy_top(&kept)) == fingerprint(host, hierarchy_top(&lean)));
    }
    graph_free(host, &graph);
}
