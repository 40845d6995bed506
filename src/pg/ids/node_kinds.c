#include "pg/server.h"

#include "catalog/pg_type.h"
#include "utils/fmgrprotos.h"
#include "utils/memutils.h"

#include "pg/ids/node_kinds.h"

void node_kinds_add(Host *host, NodeKinds *kinds, Datum name, size_t vertex_count)
{
    size_t begin = kinds->count > 0 ? kinds->list[kinds->count - 1].end : 0;

    HOST_RESERVE(host, kinds->list, kinds->capacity, kinds->count + 1);
    kinds->list[kinds->count++] = (NodeKind){name, begin, begin + vertex_count};
}

NodeKind node_kinds_find(const NodeKinds *kinds, Datum name)
{
    for (size_t low = 0, high = kinds->count; low < high;) {
        size_t middle = low + (high - low) / 2;
        int order = DatumGetInt32(DirectFunctionCall2Coll(bttextcmp, kinds->type->kind_collation,
                                                          name, kinds->list[middle].name));

        if (order == 0)
            return kinds->list[middle];
        if (order < 0)
            high = middle;
        else
            low = middle + 1;
    }
    return (NodeKind){name, 0, 0};
}

static size_t place_of_kind(const NodeKinds *kinds, Vertex v)
{
    size_t low = 0;

    for (size_t high = kinds->count - 1; low < high;) {
        size_t middle = low + (high - low) / 2;

        if (v < kinds->list[middle].end)
            high = middle;
        else
            low = middle + 1;
    }
    return low;
}

Datum node_kinds_form(NodeKinds *kinds, Vertex v, Datum id)
{
    size_t place = place_of_kind(kinds, v);
    const NodeKind *kind = &kinds->list[place];
    RecentNode *recent = &kinds->recent[place % RECENT_NODES];

    if (recent->kind == kind && kinds->type->id_type != TEXTOID) {
        node_set_id(kinds->type, recent->node, id);
        return recent->node;
    }
    if (!recent->context)
        recent->context = AllocSetContextCreate(kinds->context, "pcon node", ALLOCSET_SMALL_SIZES);
    MemoryContextReset(recent->context);

    MemoryContext outer = MemoryContextSwitchTo(recent->context);

    recent->node = node_form(kinds->type, (NodeFields){kind->name, id});
    recent->kind = kind;
    MemoryContextSwitchTo(outer);
    return recent->node;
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
