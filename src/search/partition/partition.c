#include "search/partition/partition.h"

#include "graph/subgraph.h"
#include "graph/unit_weights.h"
#include "search/partition/large_groups.h"
#include "search/partition/natural.h"
#include "search/partition/resolution.h"
#include "search/partition/settle.h"

/* If settling displaces more of the old vertices, the earlier partition is not of this graph. */
#define MOST_DISPLACED_SHARE 0.25

/* If its number of groups is further from a fresh one, it was made at another resolution. */
#define MOST_COUNT_RATIO 1.4

enum {
    KEPT,
    UNPLACED
};

/* Sorts out the vertices that are new, or whose earlier group is now too large. */
static Grouping find_unplaced(Host *host, const Graph *graph, PartitionOptions options)
{
    Grouping kinds = {HOST_ARRAY(host, Vertex, graph->vertex_count), 2};
    uint32_t *sizes = HOST_ARRAY(host, uint32_t, graph->vertex_count);

    FOR_VERTICES (host, v, graph) {
        if (options.previous[v] != NO_VERTEX)
            sizes[options.previous[v]]++;
    }
    FOR_VERTICES (host, v, graph)
        kinds.groups[v] =
            options.previous[v] == NO_VERTEX || sizes[options.previous[v]] > options.max_size
                ? UNPLACED
                : KEPT;
    host_free(host, sizes);
    return kinds;
}

/* The earlier groups, with the natural ones of the unplaced vertices beside them. */
static Grouping starting_groups(Host *host, const Graph *graph, PartitionOptions options,
                                GroupMembers kinds)
{
    size_t count = graph->vertex_count;
    Grouping start = {HOST_ARRAY(host, Vertex, count), 2 * count};

    host_copy(host, start.groups, options.previous, count * sizeof(Vertex));
    if (group_size(kinds, UNPLACED) > 0) {
        uint32_t *places = group_places(host, kinds, count);
        Graph part = subgraph_of_group(host, graph, kinds, places, UNPLACED);
        Grouping added = natural_groups(host, &part, options.max_size);

        FOR_VERTICES (host, i, &part)
            start.groups[kinds.members[kinds.starts[UNPLACED] + i]] =
                (Vertex)count + added.groups[i];
        host_free(host, added.groups);
        host_free(host, places);
        graph_free(host, &part);
    }
    grouping_compact(host, &start, count);
    return start;
}

/* NO_GROUPING where the earlier partition is of no use. */
static Grouping warm_groups(Host *host, Graph *graph, PartitionOptions options, Criterion criterion)
{

    Grouping kinds = find_unplaced(host, graph, options);
    GroupMembers lists = group_members_create(host, kinds, graph->vertex_count);
    double kept = (double)group_size(lists, KEPT);
    double unplaced = (double)group_size(lists, UNPLACED);
    Grouping grouping = kept > 0 ? starting_groups(host, graph, options, lists) : NO_GROUPING;

    host_free(host, kinds.groups);
    group_members_free(host, &lists);
    if (kept == 0)
        return NO_GROUPING;

    SearchRules rules = {.criterion = criterion, .max_size = options.max_size};

    if ((double)settle_groups(host, graph, rules, EARLIER, &grouping) >
        unplaced + MOST_DISPLACED_SHARE * kept) {
        host_free(host, grouping.groups);
        return NO_GROUPING;
    }
    if (criterion.kind == MAP_EQUATION)
        divide_large_groups(host, graph, options.max_size, EARLIER, &grouping);
    return grouping;
}

/* The scale of another resolution is known only from a fresh search. */
static Grouping groups_at_resolution(Host *host, Graph *graph, PartitionOptions options)
{
    Grouping fresh = natural_groups(host, graph, options.max_size);
    Criterion criterion =
        turn_resolution(host, graph, options.resolution, options.max_size, &fresh);
    Grouping warm = options.previous ? warm_groups(host, graph, options, criterion) : NO_GROUPING;
    bool fits = warm.groups && (double)greater(warm.count, fresh.count) <=
                                   MOST_COUNT_RATIO * (double)lesser(warm.count, fresh.count);

    host_free(host, fits ? fresh.groups : warm.groups);
    return fits ? warm : fresh;
}

Grouping partition_graph(Host *host, Graph *graph, PartitionOptions options)
{
    if (options.resolution != 1)
        return groups_at_resolution(host, graph, options);

    Grouping warm = options.previous ? warm_groups(host, graph, options,
                                                   natural_rules(options.max_size).criterion)
                                     : NO_GROUPING;

    return warm.groups ? warm : natural_groups(host, graph, options.max_size);
}

ClusterList partition_clusters(Host *host, Graph *graph, PartitionOptions options)
{
    host_phase(host, "partition", "sweeps", 0);

    Graph view = unit_weights_create(host, graph);
    Grouping groups = partition_graph(host, &view, options);

    unit_weights_free(host, &view);

    ClusterList list = clusters_of_groups(host, graph, groups);

    host_free(host, groups.groups);
    return list;
}
