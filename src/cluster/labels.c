#include "cluster/labels.h"

Grouping labels_by_vertex(Host *host, const Labels *labels, size_t vertex_count)
{
    if (labels->count == 0)
        return NO_GROUPING;

    Grouping grouping = {HOST_ARRAY(host, Vertex, vertex_count), 0};
    uint64_t last_id = 0;

    host_fill(host, grouping.groups, 0xff, vertex_count * sizeof(Vertex));
    FOR_RANGE (host, row, 0, labels->count) {
        Vertex v = labels->vertices[row];

        if (v == NO_VERTEX || grouping.groups[v] != NO_VERTEX)
            continue;
        grouping.count += grouping.count == 0 || labels->clusters[row] != last_id;
        grouping.groups[v] = (Vertex)grouping.count - 1;
        last_id = labels->clusters[row];
    }
    if (grouping.count > 0)
        return grouping;
    host_free(host, grouping.groups);
    return NO_GROUPING;
}
