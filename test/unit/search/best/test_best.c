#include "dense.h"
#include "search/best/best.h"
#include "search/best/exhaustive.h"
#include "search/best/pieces.h"
#include "search/best/profile.h"
#include "search/partition/partition.h"
#include "search/top/top.h"

#define DEFAULT_EFFORT 4

static Limits random_limits(Random *random, const Dense *dense, bool with_share)
{
    size_t min_size = 1 + random_below(random, dense->count / 2);
    double share = with_share ? random_unit(random) / 2 : 0;

    return (Limits){min_size, min_size + random_below(random, dense->count / 2),
                    share * dense_measure(dense, all_of(dense)).volume, dense->count};
}

static Mask check_within(const Dense *dense, Cluster cluster, Limits limits)
{
    Mask set = check_cluster(dense, cluster);
    Measure measure = dense_measure(dense, set);

    CHECK(dense_is_connected(dense, set));
    CHECK(measure.size >= limits.min_size && measure.size <= limits.max_size);
    CHECK(measure.volume >= limits.min_volume && measure.volume <= measure.rest * (1 + 1e-12));
    return set;
}

static double best_conductance(Host *host, const Dense *dense, Limits limits, size_t effort)
{
    Graph graph = dense_to_graph(host, dense);
    Cluster cluster = best_cluster(host, &graph, limits, effort);
    double conductance = cluster.measure.size == 0
                             ? INFINITY
                             : dense_conductance(dense, check_within(dense, cluster, limits));

    cluster_free(host, &cluster);
    graph_free(host, &graph);
    return conductance;
}

static bool finds_optimum(Host *host, const Dense *dense, Limits limits)
{
    double found = best_conductance(host, dense, limits, DEFAULT_EFFORT);
    double optimum = dense_optimum(dense, limits);

    CHECK(found >= optimum * (1 - 1e-9));
    return found <= optimum * (1 + 1e-9);
}

TEST(best_finds_the_brute_force_optimum_up_to_16_vertices)
{
    for (int trial = 0; trial < 1000; trial++) {
        Dense dense = dense_random(random, 16, trial % WEIGHT_KINDS, trial % 5);

        CHECK(finds_optimum(host, &dense,
                            trial % 3 ? random_limits(random, &dense, trial % 3 == 1)
                                      : no_limits(dense.count)));
    }
}

TEST(best_finds_the_optimum_just_past_the_exhaustive_search)
{
    for (int trial = 0; trial < 24; trial++) {
        Dense dense = {0};

        while (dense.count <= MAX_EXHAUSTIVE_VERTICES)
            dense = dense_random(random, MAX_EXHAUSTIVE_VERTICES + 1, trial % WEIGHT_KINDS, true);
        CHECK(finds_optimum(host, &dense, no_limits(dense.count)));
    }
}

TEST(more_effort_is_never_worse)
{
    for (int trial = 0; trial < 40; trial++) {
        Dense dense = dense_random(random, 64, trial % WEIGHT_KINDS, true);
        Limits limits =
            trial % 3 ? random_limits(random, &dense, trial % 2) : no_limits(dense.count);
        double before = INFINITY;

        for (size_t effort = 1; effort <= 3; effort++) {
            double found = best_conductance(host, &dense, limits, effort);

            CHECK(found <= before * (1 + 1e-12));
            before = found;
        }
    }
}

TEST(pieces_are_the_components_of_what_remains)
{
    for (int trial = 0; trial < 300; trial++) {
        Dense dense = dense_random(random, 30, trial % 3, false);
        Graph graph = dense_to_graph(host, &dense);
        PieceTree tree = pieces_of_peel(host, &graph, random_below(random, dense.count));
        Mask added = 0;

        FOR_MEMBERS (step, all_of(&dense)) {
            Measure measure = piece_measure(&tree, step);
            Mask piece = 0;

            added |= bit_of(tree.order[step]);
            for (size_t i = 0; i < measure.size; i++)
                piece |= bit_of(piece_members(&tree, step)[i]);
            CHECK((piece & bit_of(tree.order[step])) && (piece & ~added) == 0);
            CHECK(dense_is_connected(&dense, piece));
            FOR_MEMBERS (v, added & ~piece)
                CHECK(dense_degree(&dense, v, piece) == 0);
            CHECK(fabs(measure.cut - dense_measure(&dense, piece).cut) < 1e-12);
            CHECK(close_to(measure.volume, dense_measure(&dense, piece).volume));
        }
        pieces_free(&tree);
        graph_free(host, &graph);
    }
}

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

TEST(the_profile_has_one_connected_cluster_for_a_scale)
{
    for (int trial = 0; trial < 120; trial++) {
        Dense dense = dense_random(random, 40, trial % WEIGHT_KINDS, trial % 3);
        Graph graph = dense_to_graph(host, &dense);
        ClusterList list = profile_clusters(host, &graph);
        Limits limits = no_limits(dense.count);

        CHECK(list.count > 0);
        for (size_t i = 0; i < list.count; i++) {
            check_within(&dense, list.clusters[i], limits);
            while (limits.min_size <= list.clusters[i].measure.size)
                limits.min_size *= 2;
        }
        cluster_list_free(host, &list);
        graph_free(host, &graph);
    }
}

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
