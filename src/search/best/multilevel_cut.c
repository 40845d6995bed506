#include "search/best/multilevel_cut.h"

#include "graph/hierarchy.h"

#define COARSEST_VERTICES 48
/* The coarsest graph gets many starts where they cost little beside the other levels. */
#define MAX_STARTS 12
#define FEW_ARCS 2000

/* A coarse vertex holds at most one part in so many of the volume, drawn from this range. */
#define LEAST_PARTS 12
#define MOST_PARTS 64

typedef struct VertexList {
    Vertex *vertices;
    size_t count;
} VertexList;

static VertexList copy_members(MovingSet *set)
{
    size_t count = moving_set_list(set);
    VertexList list = {HOST_ARRAY(set->host, Vertex, count), count};

    host_copy(set->host, list.vertices, set->list, count * sizeof(Vertex));
    return list;
}

static VertexList list_flagged(Host *host, const uint8_t *flags, const Vertex *through,
                               size_t count)
{
    VertexList list = {HOST_ARRAY(host, Vertex, count), 0};

    FOR_RANGE (host, v, 0, count) {
        if (flags[through ? through[v] : v])
            list.vertices[list.count++] = (Vertex)v;
    }
    return list;
}

static uint8_t *flag_listed(Host *host, VertexList list, size_t vertex_count)
{
    uint8_t *flags = HOST_ARRAY(host, uint8_t, vertex_count);

    FOR_RANGE (host, i, 0, list.count)
        flags[list.vertices[i]] = true;
    return flags;
}

static VertexList lift_to_top(const Hierarchy *hierarchy, Cluster given)
{
    Host *host = hierarchy->host;
    size_t top_count = hierarchy_top(hierarchy)->vertex_count;
    uint8_t *flags = HOST_ARRAY(host, uint8_t, top_count);

    FOR_RANGE (host, i, 0, given.measure.size) {
        Vertex v = given.members[i];

        for (size_t level = 0; level + 1 < hierarchy->level_count; level++)
            v = hierarchy->parents[level][v];
        flags[v] = true;
    }

    VertexList list = list_flagged(host, flags, NULL, top_count);

    host_free(host, flags);
    return list;
}

static VertexList search_top(const Hierarchy *hierarchy, Limits limits, Random *random)
{
    Host *host = hierarchy->host;
    Graph *top = hierarchy_top(hierarchy);
    Refiner refiner = refiner_create(host, top, limits);
    size_t starts =
        graph_arc_count(top) < FEW_ARCS + graph_arc_count(hierarchy->graphs[0]) / MAX_STARTS
            ? MAX_STARTS
            : 2;
    VertexList best = {0};
    Rating best_rating = WORST_RATING;

    for (size_t start = 0; start < starts; start++) {
        Vertex seed = (Vertex)random_below(random, top->vertex_count);
        Rating rating = refine(&refiner, &seed, 1);

        if (start == 0 || rates_better(rating, best_rating)) {
            host_free(host, best.vertices);
            best = copy_members(&refiner.set);
            best_rating = rating;
        }
    }
    refiner_free(&refiner);
    return best;
}

/* Refines on the top level, frees it, and returns the same set on the level below. */
static VertexList refine_and_descend(Hierarchy *hierarchy, Limits limits, VertexList list)
{
    Host *host = hierarchy->host;
    Refiner refiner = refiner_create(host, hierarchy_top(hierarchy), limits);
    size_t below = hierarchy->level_count - 2;

    refine(&refiner, list.vertices, list.count);
    host_free(host, list.vertices);

    uint8_t *flags =
        flag_listed(host, (VertexList){refiner.set.list, moving_set_list(&refiner.set)},
                    hierarchy_top(hierarchy)->vertex_count);

    refiner_free(&refiner);
    list = list_flagged(host, flags, hierarchy->parents[below],
                        hierarchy->graphs[below]->vertex_count);
    host_free(host, flags);
    hierarchy_pop(hierarchy);
    return list;
}

Cluster multilevel_cut(Refiner *refiner, Limits coarse_limits, Cluster given, Random *random)
{
    Host *host = refiner->set.host;
    Graph *graph = refiner->set.graph;
    Hierarchy hierarchy = hierarchy_create(host, graph);
    uint8_t *sides =
        flag_listed(host, (VertexList){given.members, given.measure.size}, graph->vertex_count);
    double parts = (double)(LEAST_PARTS + random_below(random, MOST_PARTS - LEAST_PARTS));

    hierarchy_coarsen(&hierarchy,
                      (CoarseningLimits){COARSEST_VERTICES, graph_total_volume(graph) / parts,
                                         coarse_limits.max_size / 4 + 1, sides},
                      random);
    host_free(host, sides);

    VertexList list = given.measure.size > 0 ? lift_to_top(&hierarchy, given)
                                             : search_top(&hierarchy, coarse_limits, random);

    while (hierarchy.level_count > 1)
        list = refine_and_descend(&hierarchy, coarse_limits, list);

    Cluster cluster = refine_to_cluster(refiner, list.vertices, list.count);

    host_free(host, list.vertices);
    return cluster;
}
