#include "dense.h"
#include "search/partition/tree.h"

#define MAX_NODES (2 * MAX_DENSE)

TEST(a_tree_nests_connected_clusters_down_to_the_size_limit)
{
    for (int trial = 0; trial < 300; trial++) {
        Dense dense = dense_random(random, MAX_DENSE, trial % WEIGHT_KINDS, trial % 3);
        Graph graph = dense_to_graph(host, &dense);
        size_t max_size = trial % 5 ? 1 + random_below(random, 12) : SIZE_MAX;
        Tree tree = tree_create(host, &graph, max_size);
        Mask members[MAX_NODES] = {0};
        Mask children[MAX_NODES] = {0};
        Mask roots = 0;

        CHECK(tree.list.count < MAX_NODES);
        for (size_t i = 0; i < tree.list.count; i++) {
            TreeNode node = tree.nodes[i];
            Mask *siblings = node.parent == NO_PARENT ? &roots : &children[node.parent];

            for (size_t member = 0; member < tree.list.clusters[i].measure.size; member++)
                members[i] |= bit_of(tree.list.clusters[i].members[member]);
            CHECK(dense_is_connected(&dense, members[i]) && (*siblings & members[i]) == 0);
            CHECK(node.parent == NO_PARENT ? node.level == 0
                                           : node.level == tree.nodes[node.parent].level + 1 &&
                                                 members[i] != members[node.parent]);
            *siblings |= members[i];
        }
        CHECK(roots == all_of(&dense));
        for (size_t i = 0; i < tree.list.count; i++)
            CHECK(children[i] ? children[i] == members[i]
                              : tree.list.clusters[i].measure.size <= max_size);
        tree_free(host, &tree);
        graph_free(host, &graph);
    }
}
