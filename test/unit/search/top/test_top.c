#include "dense.h"
#include "search/top/top.h"

TEST(top_clusters_are_disjoint_connected_ordered_and_within_limits)
{
    for (int trial = 0; trial < 240; trial++) {
        Dense dense = dense_random(random, 40, trial % WEIGHT_KINDS, trial % 3);
        Graph graph = dense_to_graph(host, &dense);
        Limits limits = trial % 5 ? random_limits(random, &dense, false) : no_limits(dense.count);
        size_t k = 1 + random_below(random, 6);
        ClusterList list = top_clusters(host, &graph, k, limits, trial % 7 ? 1 : 2);
        Mask taken = 0;

        CHECK(list.count <= k && (list.count > 0 || limits.min_size > 1));
        for (size_t i = 0; i < list.count; i++) {
            Mask set = check_within(&dense, list.clusters[i], limits);

            CHECK((set & taken) == 0);
            CHECK(i == 0 || conductance_of(list.clusters[i - 1].measure) <=
                                conductance_of(list.clusters[i].measure));
            taken |= set;
        }
        cluster_list_free(host, &list);
        graph_free(host, &graph);
    }
}
