#include "graph/grouping.h"

#include "graph/components.h"

Grouping grouping_create(Host *host, size_t vertex_count)
{
    Grouping grouping = {HOST_ARRAY(host, Vertex, vertex_count), vertex_count};

    FOR_RANGE (host, v, 0, vertex_count)
        grouping.groups[v] = (Vertex)v;
    return grouping;
}

void grouping_compact(Host *host, Grouping *grouping, size_t vertex_count)
{
    Vertex *numbers_plus_one = HOST_ARRAY(host, Vertex, grouping->count);
    Vertex count = 0;

    FOR_RANGE (host, v, 0, vertex_count) {
        Vertex *number = &numbers_plus_one[grouping->groups[v]];

        if (*number == 0)
            *number = ++count;
        grouping->groups[v] = *number - 1;
    }
    grouping->count = count;
    host_free(host, numbers_plus_one);
}

GroupMembers group_members_create(Host *host, Grouping grouping, size_t vertex_count)
{
    GroupMembers lists = {HOST_ARRAY(host, uint32_t, grouping.count + 2),
                          HOST_ARRAY(host, Vertex, vertex_count)};

    FOR_RANGE (host, v, 0, vertex_count)
        lists.starts[grouping.groups[v] + 2]++;
    FOR_RANGE (host, group, 0, grouping.count)
        lists.starts[group + 2] += lists.starts[group + 1];
    FOR_RANGE (host, v, 0, vertex_count)
        lists.members[lists.starts[grouping.groups[v] + 1]++] = (Vertex)v;
    return lists;
}

void group_members_free(Host *host, GroupMembers *lists)
{
    host_free(host, lists->starts);
    host_free(host, lists->members);
}

uint32_t *group_places(Host *host, GroupMembers lists, size_t vertex_count)
{
    uint32_t *places = HOST_ARRAY(host, uint32_t, vertex_count);

    FOR_RANGE (host, i, 0, vertex_count)
        places[lists.members[i]] = (uint32_t)i;
    return places;
}

Grouping connected_groups(Host *host, const Graph *graph, const Vertex *labels)
{
    Grouping pieces = grouping_create(host, graph->vertex_count);

    FOR_VERTICES (host, v, graph) {
        FOR_ARCS (host, arc, graph, v) {
            Vertex u = graph->neighbors[arc];

            if (u < v && labels[u] == labels[v]) {
                Vertex a = find_root(pieces.groups, u);
                Vertex b = find_root(pieces.groups, v);

                pieces.groups[greater(a, b)] = (Vertex)lesser(a, b);
            }
        }
    }
    FOR_VERTICES (host, v, graph)
        pieces.groups[v] = pieces.groups[pieces.groups[v]];
    grouping_compact(host, &pieces, graph->vertex_count);
    return pieces;
}
