#include "dense.h"
#include "search/partition/partition.h"
#include "search/partition/tree.h"

static uint64_t fingerprint(const ClusterList *list)
{
    uint64_t sum = 0;

    for (size_t i = 0; i < list->count; i++) {
        sum = mix_bits(sum + (uint64_t)(list->clusters[i].measure.cut * 1e6));
        for (size_t member = 0; member < list->clusters[i].measure.size; member++)
            sum = mix_bits(sum + list->clusters[i].members[member]);
    }
    return sum;
}

/* A fresh partition, a warm one from scrambled groups, and a tree, with the work that they took. */
static uint64_t search_all(Host *host, Graph *graph)
{
    uint64_t work = host->work;
    PartitionOptions options = {.resolution = 1, .max_size = 300};
    Grouping fresh = partition_graph(host, graph, options);

    for (size_t v = 0; v < graph->vertex_count; v += 20)
        fresh.groups[v] = v % 40 ? NO_VERTEX : 0;
    options.previous = fresh.groups;

    ClusterList warm = partition_clusters(host, graph, options);
    Tree tree = tree_create(host, graph, 50);
    uint64_t sum = fingerprint(&warm) + mix_bits(fingerprint(&tree.list));

    host_free(host, fresh.groups);
    cluster_list_free(host, &warm);
    tree_free(host, &tree);
    return sum + host->work - work;
}

TEST(partitions_and_trees_are_the_same_for_any_number_of_threads)
{
    static const int COUNTS[] = {2, 3, 8};
    Graph graph = sparse_random(host, random, 30000, true);

    host->max_threads = 1;

    uint64_t expected = search_all(host, &graph);

    for (size_t i = 0; i < sizeof(COUNTS) / sizeof(*COUNTS); i++) {
        host->max_threads = COUNTS[i];
        CHECK(search_all(host, &graph) == expected);
    }
    graph_free(host, &graph);
}
