#include "pg/server.h"

#include "utils/fmgrprotos.h"

#include "pg/ids/node_kinds.h"

void node_kinds_add(Host *host, NodeKinds *kinds, Datum name, size_t vertex_count)
{
    size_t begin = kinds->count > 0 ? kinds->list[kinds->count - 1].end : 0;

    HOST_RESERVE(host, kinds->list, kinds->capacity, kinds->count + 1);
    kinds->list[kinds->count++] = (NodeKind){name, begin, begin + vertex_count};
}

NodeKind node_kinds_find(const NodeKinds *kinds, Datum name, Oid collation)
{
    for (size_t low = 0, high = kinds->count; low < high;) {
        size_t middle = low + (high - low) / 2;
        int order = DatumGetInt32(
            DirectFunctionCall2Coll(bttextcmp, collation, name, kinds->list[middle].name));

        if (order == 0)
            return kinds->list[middle];
        if (order < 0)
            high = middle;
        else
            low = middle + 1;
    }
    return (NodeKind){name, 0, 0};
}

Datum node_kinds_name_of(const NodeKinds *kinds, Vertex v)
{
    size_t low = 0;

    for (size_t high = kinds->count - 1; low < high;) {
        size_t middle = low + (high - low) / 2;

        if (v < kinds->list[middle].end)
            high = middle;
        else
            low = middle + 1;
    }
    return kinds->list[low].name;
}

void node_kinds_keep(Host *host, NodeKinds *kinds, const int64_t *kept, size_t kept_count)
{
    size_t next = 0;

    FOR_RANGE (host, i, 0, kinds->count) {
        NodeKind *kind = &kinds->list[i];

        kind->begin = next;
        while (next < kept_count && (size_t)kept[next] < kind->end)
            next = host_loop_next(host, next);
        kind->end = next;
    }
}
