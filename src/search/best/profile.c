/* Each scale refines the best piece of a few peels, and the best clusters of the scales beside it.
 */
#include "search/best/profile.h"

#include "base/random.h"
#include "search/best/pieces.h"
#include "search/refine.h"

#define MAX_SCALES 32
#define PEELS 3

typedef struct Profiler {
    Refiner refiner;
    Cluster best[MAX_SCALES];
} Profiler;

static Limits limits_of_scale(const Graph *graph, int scale)
{
    return (Limits){(size_t)1 << scale, ((size_t)2 << scale) - 1, 0, graph->vertex_count};
}

static void try_at_scale(Profiler *profiler, int scale, const Vertex *members, size_t count)
{
    MovingSet *set = &profiler->refiner.set;

    if (count == 0)
        return;
    profiler->refiner.limits = limits_of_scale(set->graph, scale);

    Cluster cluster = refine_to_cluster(&profiler->refiner, members, count);

    cluster_keep_better(set->host, &profiler->best[scale], &cluster);
}

ClusterList profile_clusters(Host *host, Graph *graph)
{
    Profiler profiler = {.refiner = refiner_create(host, graph, limits_of_scale(graph, 0))};
    const Cluster *best = profiler.best;
    ClusterList list = {0};
    Random random = {0};
    int scale_count = 0;

    while (scale_count < MAX_SCALES && (size_t)1 << scale_count < graph->vertex_count)
        scale_count++;
    host_phase(host, "profile", "passes", PEELS + 2);
    for (int i = 0; i < PEELS; i++, host->progress++) {
        Vertex start = i == 0 ? 0 : (Vertex)random_below(&random, graph->vertex_count);
        PieceTree tree = pieces_of_peel(host, graph, start);

        for (int scale = 0; scale < scale_count; scale++) {
            Limits limits = limits_of_scale(graph, scale);
            size_t step = pieces_best(&tree, &limits);

            try_at_scale(&profiler, scale, piece_members(&tree, step), tree.pieces[step].size);
        }
        pieces_free(&tree);
    }
    for (int scale = 1; scale < scale_count; scale++)
        try_at_scale(&profiler, scale, best[scale - 1].members, best[scale - 1].measure.size);
    host->progress++;
    for (int scale = scale_count - 1; scale > 0; scale--)
        try_at_scale(&profiler, scale - 1, best[scale].members, best[scale].measure.size);
    for (int scale = 0; scale < scale_count; scale++)
        cluster_list_add(host, &list, best[scale]);
    refiner_free(&profiler.refiner);
    return list;
}
