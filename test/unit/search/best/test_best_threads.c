#include "dense.h"
#include "search/best/best.h"
#include "search/best/profile.h"
#include "search/top/top.h"

static uint64_t digest_of(Host *host, uint64_t digest, ClusterList list)
{
    CHECK(list.count > 0);
    for (size_t i = 0; i < list.count; i++) {
        digest =
            mix_bits(digest + rating_key((Rating){0, conductance_of(list.clusters[i].measure)}));
        for (size_t j = 0; j < list.clusters[i].measure.size; j++)
            digest = mix_bits(digest + list.clusters[i].members[j]);
    }
    cluster_list_free(host, &list);
    return digest;
}

/* Of the results, and of the work, by which rounds stop. */
static uint64_t digest_of_searches(Host *host, Graph *graph)
{
    uint64_t start = host->work;
    Limits sized = {10, 200, 0, graph->vertex_count};
    Limits shared = no_limits(graph->vertex_count);
    ClusterList single = {0};

    shared.min_volume = graph->weights ? 0.45 * graph_total_volume(graph) : 0;
    cluster_list_add(host, &single, best_cluster(host, graph, shared, 3));

    uint64_t digest = digest_of(host, 0, single);

    digest = digest_of(host, digest,
                       graph->weights ? top_clusters(host, graph, 5, sized, 2)
                                      : profile_clusters(host, graph));
    return digest + (host->work - start);
}

TEST(best_top_and_profile_are_the_same_on_any_threads)
{
    static const int thread_counts[] = {2, 3, 8};

    for (int weighted = 0; weighted <= 1; weighted++) {
        Graph graph = sparse_random(host, random, 9000, weighted);

        host->max_threads = 1;

        uint64_t alone = digest_of_searches(host, &graph);

        for (size_t i = 0; i < 3; i++) {
            host->max_threads = thread_counts[i];
            CHECK(digest_of_searches(host, &graph) == alone);
            CHECK(host->pool);
        }
        graph_free(host, &graph);
    }
}
