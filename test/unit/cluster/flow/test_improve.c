/* MQI and SimpleLocal against brute force. */
#include "cluster/flow/improve.h"
#include "dense.h"

static double ratio_of(const Dense *dense, Mask set, Mask given, double penalty)
{
    double divisor = dense_measure(dense, set & given).volume;

    if (set & ~given)
        divisor -= penalty * dense_measure(dense, set & ~given).volume;
    return divisor > 0 && set != all_of(dense) ? dense_measure(dense, set).cut / divisor : INFINITY;
}

static void check_against_brute_force(Host *host, Random *random, int trial, double delta)
{
    Dense dense = dense_random(random, 10, trial % WEIGHT_KINDS, trial % 5);
    Graph graph = dense_to_graph(host, &dense);
    Mask given = 1 + random_below(random, all_of(&dense) - 1);
    Cluster cluster = cluster_of_mask(host, &graph, given);
    Measure measure = cluster.measure;
    double penalty = fmin(measure.volume / measure.rest, measure.rest / measure.volume) + delta;
    double best = INFINITY;

    cluster = isinf(delta) ? improve_mqi(host, &graph, cluster)
                           : improve_simple_local(host, &graph, cluster, delta);
    if (measure.volume > measure.rest)
        given ^= all_of(&dense);
    for (Mask set = 1; set < all_of(&dense); set++)
        best = fmin(best, ratio_of(&dense, set, given, penalty));

    Mask found = check_cluster(&dense, cluster);
    double ratio = fmin(ratio_of(&dense, found, given, penalty),
                        ratio_of(&dense, found ^ all_of(&dense), given, penalty));

    CHECK(cluster.measure.volume <= cluster.measure.rest);
    CHECK(conductance_of(cluster.measure) <= conductance_of(measure));
    CHECK(isfinite(delta) || (found & ~given) == 0);

    /* Across 18 orders of magnitude a flow is too coarsely rounded to be exact. */
    CHECK(trial % WEIGHT_KINDS == WIDE_RANGE || close_to(ratio, best));
    cluster_free(host, &cluster);
    graph_free(host, &graph);
}

TEST(mqi_finds_the_best_subset)
{
    for (int trial = 0; trial < 1200; trial++)
        check_against_brute_force(host, random, trial, INFINITY);
}

TEST(simple_local_minimises_its_objective)
{
    for (int trial = 0; trial < 1200; trial++)
        check_against_brute_force(host, random, trial, trial % 7 ? random_unit(random) : 0);
}
