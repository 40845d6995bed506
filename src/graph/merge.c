/*
 * The vertices are visited in a random order. One that is still alone joins the neighbouring
 * group to which it has the most weight for that group's volume.
 */
#include "graph/merge.h"

#define RATING_NOISE 0.2

static bool join_best_neighbor(Merger *merger, Vertex v)
{
    MergedGroup own = merger->groups[v];

    if (own.size > graph_size(merger->graph, v))
        return false;

    Vertex best = NO_VERTEX;
    double best_rating = -1;

    tally_neighbors(merger->host, &merger->tally, merger->graph, v, merger->grouping.groups);
    FOR_RANGE (merger->host, i, 0, merger->tally.count) {
        Vertex id = merger->tally.listed[i];
        const MergedGroup *group = &merger->groups[id];
        double rating = tally_take(&merger->tally, id) / (group->volume + own.volume) *
                        (1 + RATING_NOISE * random_unit(merger->random));

        if (rating > best_rating && group->label == own.label &&
            group->volume + own.volume <= merger->limits.max_volume &&
            (size_t)group->size + own.size <= merger->limits.max_size) {
            best_rating = rating;
            best = id;
        }
    }
    merger->tally.count = 0;
    if (best != NO_VERTEX) {
        merger->grouping.groups[v] = best;
        merger->groups[best].volume += own.volume;
        merger->groups[best].size += own.size;
    }
    return best != NO_VERTEX;
}

Grouping merge_neighbors(Host *host, const Graph *graph, const Vertex *labels, MergeLimits limits,
                         Random *random)
{
    if (graph->vertex_count <= limits.enough_vertices)
        return NO_GROUPING;

    Merger merger = merger_create(host, graph, labels, limits, random);

    merger_sweep(&merger, join_best_neighbor);
    return merger_finish(&merger);
}
