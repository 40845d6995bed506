#include "search/top/banded_groups.h"

#include "base/sort.h"
#include "graph/subgraph.h"
#include "search/partition/partition.h"

/* Larger groups are left to the piece sweep. */
#define MAX_RUN_LENGTH 512

/* A vertex stays if this share of its degree is in the band. */
#define LEAST_BAND_SHARE 0.4

static size_t list_banded(Host *host, const Graph *graph, Band band, Vertex *members)
{
    size_t count = 0;

    FOR_VERTICES (host, v, graph) {
        double in_band = 0;

        FOR_ARCS (host, arc, graph, v)
            in_band += graph_weight(graph, arc) * band_has_edge(band, v, graph->neighbors[arc]);
        if (in_band >= LEAST_BAND_SHARE * graph_volume(graph, v))
            members[count++] = (Vertex)v;
    }
    return count;
}

static ClusterList best_groups(Host *host, Graph *graph, const Limits *limits, GroupMembers lists,
                               size_t group_count, size_t wanted)
{
    uint64_t *keys = HOST_ARRAY(host, uint64_t, group_count);
    uint32_t *ranked = HOST_ARRAY(host, uint32_t, group_count);
    ClusterList best = {0};
    size_t count = 0;

    FOR_RANGE (host, group, 0, group_count) {
        if (group_size(lists, group) < 2)
            continue;

        Cluster cluster = cluster_of_group(host, graph, lists, group);

        keys[count] = rating_key(rate(limits, cluster.measure));
        ranked[count++] = (uint32_t)group;
        cluster_free(host, &cluster);
    }
    sort_by_key(host, keys, ranked, count);
    FOR_RANGE (host, i, 0, lesser(count, wanted))
        cluster_list_add(host, &best, cluster_of_group(host, graph, lists, ranked[i]));
    host_free(host, keys);
    host_free(host, ranked);
    return best;
}

ClusterList best_banded_groups(const PieceTree *tree, const Limits *limits, size_t wanted)
{
    Host *host = tree->host;
    Graph *graph = tree->graph;
    uint32_t *positions = HOST_ARRAY(host, uint32_t, graph->vertex_count);
    Vertex *members = HOST_ARRAY(host, Vertex, graph->vertex_count);
    Band band = {positions, 2 * lesser(limits->max_size, MAX_RUN_LENGTH)};

    FOR_VERTICES (host, step, graph)
        positions[tree->order[step]] = (uint32_t)step;

    size_t count = list_banded(host, graph, band, members);
    Graph banded = subgraph_create(host, graph, members, count, band);
    ClusterList best = {0};

    if (graph_arc_count(&banded) > 0) {
        Grouping groups = partition_graph(host, &banded, (PartitionOptions){1, limits->max_size});
        GroupMembers lists = group_members_create(host, groups, count);

        FOR_RANGE (host, i, 0, count)
            lists.members[i] = members[lists.members[i]];
        best = best_groups(host, graph, limits, lists, groups.count, wanted);
        group_members_free(host, &lists);
        host_free(host, groups.groups);
    }
    graph_free(host, &banded);
    host_free(host, positions);
    host_free(host, members);
    return best;
}
