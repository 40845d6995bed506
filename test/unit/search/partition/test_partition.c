#include "dense.h"
#include "search/partition/partition.h"

static double x_log_x(double x)
{
    return x > 0 ? x * log(x) : 0;
}

TEST(a_partition_covers_the_graph_with_connected_groups_under_the_cap)
{
    for (int trial = 0; trial < 400; trial++) {
        Dense dense = dense_random(random, 40, trial % WEIGHT_KINDS, trial % 3);
        Graph graph = dense_to_graph(host, &dense);
        PartitionOptions options = {0.25 + 3 * random_unit(random), 1 + random_below(random, 40)};
        Grouping grouping = partition_graph(host, &graph, options);
        Mask groups[MAX_DENSE] = {0};
        double total_exit = 0;
        double length = 0;

        FOR_MEMBERS (v, all_of(&dense))
            groups[grouping.groups[v]] |= bit_of(v);
        for (size_t i = 0; i < grouping.count; i++) {
            Measure measure = dense_measure(&dense, groups[i]);
            double exit = measure.cut / graph_total_volume(&graph) / options.resolution;

            CHECK(measure.size >= 1 && measure.size <= options.max_size);
            CHECK(dense_is_connected(&dense, groups[i]));
            total_exit += exit;
            length +=
                x_log_x(exit + measure.volume / graph_total_volume(&graph)) - 2 * x_log_x(exit);
        }
        CHECK(fabs(code_length(host, &graph, options, grouping.groups) - length -
                   x_log_x(total_exit)) < 1e-9);
        host_free(host, grouping.groups);
        graph_free(host, &graph);
    }
}
