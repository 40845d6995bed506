#include "dense.h"
#include "graph/components.h"
#include "search/partition/partition.h"

static PartitionOptions random_options(Random *random)
{
    return (PartitionOptions){
        .resolution = random_below(random, 2) ? 1 : 0.25 + 3 * random_unit(random),
        .max_size = random_below(random, 2) ? SIZE_MAX : 1 + random_below(random, 40)};
}

static void check_partition(const Dense *dense, ClusterList list, size_t max_size)
{
    Mask covered = 0;

    for (size_t i = 0; i < list.count; i++) {
        Cluster cluster = list.clusters[i];
        Mask members = 0;

        for (size_t member = 0; member < cluster.measure.size; member++)
            members |= bit_of(cluster.members[member]);
        CHECK(members != 0 && (members & covered) == 0);
        CHECK(cluster.members[0] == (Vertex)__builtin_ctzll(~covered));
        CHECK(cluster.measure.size <= max_size && dense_is_connected(dense, members));
        CHECK(members == all_of(dense) || check_cluster(dense, cluster) == members);
        covered |= members;
    }
    CHECK(covered == all_of(dense));
}

TEST(a_partition_covers_the_graph_with_connected_groups_under_the_cap_from_any_start)
{
    for (int trial = 0; trial < 400; trial++) {
        Dense dense = dense_random(random, 40, trial % WEIGHT_KINDS, trial % 3);
        Graph graph = dense_to_graph(host, &dense);
        PartitionOptions options = random_options(random);
        size_t label_count = 1 + random_below(random, dense.count);
        Vertex previous[MAX_DENSE];

        FOR_MEMBERS (v, all_of(&dense))
            previous[v] = random_below(random, 5) ? random_below(random, label_count) : NO_VERTEX;
        options.previous = random_below(random, 2) ? previous : NULL;

        ClusterList list = partition_clusters(host, &graph, options);

        check_partition(&dense, list, options.max_size);
        cluster_list_free(host, &list);
        graph_free(host, &graph);
    }
}

TEST(a_partition_started_from_itself_stays_as_it_is)
{
    for (int trial = 0; trial < 300; trial++) {
        Dense dense = dense_random(random, MAX_DENSE, trial % WIDE_RANGE, trial % 2);
        Graph graph = trial % 30 ? dense_to_graph(host, &dense)
                                 : sparse_random(host, random, 3000, trial % 60);
        PartitionOptions options = random_options(random);
        Grouping fresh = partition_graph(host, &graph, options);

        options.previous = fresh.groups;

        Grouping again = partition_graph(host, &graph, options);

        FOR_VERTICES (host, v, &graph)
            CHECK(again.groups[v] == fresh.groups[v]);
        host_free(host, fresh.groups);
        host_free(host, again.groups);
        graph_free(host, &graph);
    }
}
