/*
 * Groups that cannot be divided within the limits are pooled, and each pool that is too large is
 * divided. Where a cluster comes out in pieces, the pieces start over as groups of their own.
 */
#include "search/split/fit_sizes.h"

#include "base/threads.h"
#include "graph/components.h"
#include "graph/subgraph.h"
#include "search/split/cold_start.h"
#include "search/split/pools.h"

/* It stops early after an attempt that leaves no fewer stray pieces, unless those are few. */
#define MAX_ATTEMPTS 4
#define FEW_STRAYS 16

/* For each so many clusters that a pool needs it gets one more, so that not all are full. */
#define CLUSTERS_PER_SPARE 8

/* A pool with more than one in so many vertices is divided with all threads, not beside others. */
#define LARGE_POOL_RATIO 4
#define ITEMS_PER_VERTEX 256

typedef struct Divider {
    const Graph *graph;
    Fit fit;
    size_t attempt;
    Vertex *labels;
    GroupMembers lists;
    uint32_t *places;
    Vertex *pools;        /* those to divide in parallel */
    Vertex *first_labels; /* by pool */
    bool *is_broken;      /* by label */
} Divider;

static size_t cluster_count_for(const Divider *divider, size_t size)
{
    size_t least = divide_up(size, divider->fit.max_size);

    if (least == 1)
        return 1;
    return lesser(least + least / CLUSTERS_PER_SPARE + divider->attempt / 2,
                  size / divider->fit.min_size);
}

static void divide_pool(Host *host, Divider *divider, size_t pool)
{
    size_t size = group_size(divider->lists, pool);
    bool is_whole = size == divider->graph->vertex_count;
    Graph graph =
        is_whole ? *divider->graph
                 : subgraph_of_group(host, divider->graph, divider->lists, divider->places, pool);
    size_t count = cluster_count_for(divider, size);
    Goal goal = {count, divider->fit.min_size, divider->fit.max_size, TOTAL_CUT, true, SIZE_MAX};

    if (divider->attempt == 0)
        goal = goal_of_even_parts(goal, size, SIZE_MAX);

    Candidate parts = start_cold(host, &graph, goal, divider->fit.effort,
                                 (double)size / (double)divider->graph->vertex_count);

    FOR_VERTICES (host, v, &graph)
        divider->labels[divider->lists.members[divider->lists.starts[pool] + v]] += parts.labels[v];
    FOR_RANGE (host, part, 0, count)
        divider->is_broken[divider->first_labels[pool] + part] = parts.score.broken > 0;
    host_free(host, parts.labels);
    if (!is_whole)
        graph_free(host, &graph);
}

static void divide_listed_pool(Host *host, void *context, size_t index)
{
    divide_pool(host, context, ((Divider *)context)->pools[index]);
}

/* Returns, by new label, whether its pool gave a cluster in pieces. */
static bool *divide_pools(Host *host, const Graph *graph, Grouping *grouping, Fit fit,
                          size_t attempt)
{
    size_t pool_count = grouping->count;
    Divider divider = {graph, fit, attempt, grouping->groups,
                       group_members_create(host, *grouping, graph->vertex_count)};
    size_t listed = 0;
    size_t listed_size = 0;

    divider.places = group_places(host, divider.lists, graph->vertex_count);
    divider.pools = HOST_ARRAY(host, Vertex, pool_count);
    divider.first_labels = HOST_ARRAY(host, Vertex, pool_count);
    grouping->count = 0;
    FOR_RANGE (host, pool, 0, pool_count) {
        divider.first_labels[pool] = (Vertex)grouping->count;
        grouping->count += cluster_count_for(&divider, group_size(divider.lists, pool));
    }
    divider.is_broken = HOST_ARRAY(host, bool, grouping->count);
    FOR_VERTICES (host, v, graph)
        grouping->groups[v] = divider.first_labels[grouping->groups[v]];
    FOR_RANGE (host, pool, 0, pool_count) {
        size_t size = group_size(divider.lists, pool);

        if (size > greater(fit.max_size, graph->vertex_count / LARGE_POOL_RATIO))
            divide_pool(host, &divider, pool);
        else if (size > fit.max_size) {
            divider.pools[listed++] = (Vertex)pool;
            listed_size += size;
        }
    }
    run_parallel(host, ITEMS_PER_VERTEX * listed_size, listed, divide_listed_pool, &divider);
    group_members_free(host, &divider.lists);
    host_free(host, divider.places);
    host_free(host, divider.pools);
    host_free(host, divider.first_labels);
    return divider.is_broken;
}

/* The grouping in which the pieces of the suspect groups are groups. */
static Grouping separate_pieces(Host *host, const Graph *graph, Grouping grouping,
                                const bool *is_suspect)
{
    Grouping pieces = connected_groups(host, graph, grouping.groups);

    FOR_VERTICES (host, v, graph)
        pieces.groups[v] =
            is_suspect[grouping.groups[v]] ? pieces.groups[v] + grouping.count : grouping.groups[v];
    pieces.count += grouping.count;
    grouping_compact(host, &pieces, graph->vertex_count);
    return pieces;
}

void fit_sizes(Host *host, const Graph *graph, Grouping *grouping, Fit fit)
{
    Grouping trial = *grouping;
    size_t fewest_strays = SIZE_MAX;

    grouping->groups = NULL;
    for (size_t attempt = 0; attempt < MAX_ATTEMPTS && fewest_strays > 0; attempt++) {
        pool_groups(host, graph, &trial, fit.min_size, fit.max_size);

        bool *is_suspect = divide_pools(host, graph, &trial, fit, attempt);
        Grouping pieces = separate_pieces(host, graph, trial, is_suspect);
        size_t strays = pieces.count - trial.count;
        bool is_hopeless = strays >= greater(fewest_strays, FEW_STRAYS);

        host_free(host, is_suspect);
        host_free(host, strays < fewest_strays ? grouping->groups : trial.groups);
        if (strays < fewest_strays) {
            *grouping = trial;
            fewest_strays = strays;
        }
        trial = pieces;
        if (is_hopeless)
            break;
    }
    host_free(host, trial.groups);
}
