#include "graph/contract.h"

#include "graph/tally.h"

#define PREFETCH_DISTANCE ((size_t)4)

Graph graph_contract(Host *host, const Graph *graph, Grouping grouping)
{
    size_t arc_bound = lesser(graph_arc_count(graph), grouping.count * grouping.count);
    Graph coarse = {.vertex_count = grouping.count,
                    .offsets = HOST_ARRAY(host, uint64_t, grouping.count + 1),
                    .neighbors = HOST_ARRAY(host, Vertex, arc_bound),
                    .weights = HOST_ARRAY(host, double, arc_bound),
                    .volumes = HOST_ARRAY(host, double, grouping.count),
                    .sizes = HOST_ARRAY(host, uint32_t, grouping.count),
                    .total_volume = graph->total_volume};
    GroupMembers lists = group_members_create(host, grouping, graph->vertex_count);
    Tally tally = tally_create(host, grouping.count);
    size_t arc_count = 0;

    for (size_t group = 0; group < grouping.count; group++) {
        FOR_RANGE (host, i, lists.starts[group], lists.starts[group + 1]) {
            Vertex v = lists.members[i];

            if (i + 2 * PREFETCH_DISTANCE < graph->vertex_count) {
                __builtin_prefetch(&graph->offsets[lists.members[i + 2 * PREFETCH_DISTANCE]]);
                graph_prefetch_arcs(graph, lists.members[i + PREFETCH_DISTANCE]);
            }
            coarse.volumes[group] += graph_volume(graph, v);
            coarse.sizes[group] += (uint32_t)graph_size(graph, v);
            tally_neighbors(host, &tally, graph, v, grouping.groups);
        }
        FOR_RANGE (host, i, 0, tally.count) {
            double weight = tally_take(&tally, tally.listed[i]);

            if (tally.listed[i] != group) {
                coarse.neighbors[arc_count] = tally.listed[i];
                coarse.weights[arc_count++] = weight;
            }
        }
        tally.count = 0;
        coarse.offsets[group + 1] = arc_count;
    }
    tally_free(host, &tally);
    group_members_free(host, &lists);
    graph_trim(host, &coarse);
    return coarse;
}
