#include "pg/server.h"

#include "utils/array.h"
#include "utils/memutils.h"

#include "pg/call/vertex_arguments.h"
#include "pg/read/label_reader.h"

size_t visit_id_argument(Argument argument, const IdType *type, const char *role, IdVisitor visit,
                         void *context)
{
    ArrayType *array = DatumGetArrayTypeP(argument.value);
    size_t count = (size_t)ArrayGetNItems(ARR_NDIM(array), ARR_DIMS(array));

    if (count == 0)
        return 0;

    IdInput input = id_input_create(type, ARR_ELEMTYPE(array), psprintf("%ss", role));
    ArrayIterator iterator = array_create_iterator(array, 0, NULL);
    MemoryContext scratch =
        AllocSetContextCreate(CurrentMemoryContext, "pcon members", ALLOCSET_SMALL_SIZES);
    MemoryContext outer = MemoryContextSwitchTo(scratch);
    NullableDatum id;

    while (array_iterate(iterator, &id.value, &id.isnull)) {
        if (id.isnull)
            ereport(ERROR, errcode(ERRCODE_NULL_VALUE_NOT_ALLOWED), errmsg("a %s is NULL", role));
        visit(context, id_input_convert(&input, id.value));
        MemoryContextReset(scratch);
    }
    MemoryContextSwitchTo(outer);
    MemoryContextDelete(scratch);
    return count;
}

typedef struct MemberList {
    Call *call;
    const char *role;
    Vertex *members;
    size_t capacity;
} MemberList;

static void add_member(void *context, Datum id)
{
    MemberList *list = context;
    Host *host = list->call->host;

    HOST_RESERVE(host, list->members, list->capacity, host->progress + 1);
    list->members[host->progress] = loaded_graph_require(list->call->loaded, id, list->role);
    host->progress++;
}

Cluster call_cluster_argument(Call *call, Argument argument, const char *role)
{
    MemberList list = {call, role};

    if (argument.is_null)
        return (Cluster){0};
    host_phase(call->host, "members", "ids", 0);

    size_t count = visit_id_argument(argument, &call->loaded->id_type, role, add_member, &list);

    if (count == 0)
        return (Cluster){0};

    Cluster cluster = cluster_create(call->host, call->graph, list.members, count);

    host_free(call->host, list.members);
    return cluster;
}

Cluster call_proper_cluster_argument(Call *call, Argument argument, const char *role)
{
    Cluster cluster = call_cluster_argument(call, argument, role);

    if (cluster.measure.size == 0)
        ereport(ERROR, errcode(ERRCODE_INVALID_PARAMETER_VALUE),
                errmsg("%ss must name at least one vertex", role),
                errhint("Pass %ss => ARRAY[...].", role));
    if (cluster.measure.size == call->graph->vertex_count)
        ereport(ERROR, errcode(ERRCODE_INVALID_PARAMETER_VALUE),
                errmsg("the %ss are the whole graph, which has no cut", role));
    return cluster;
}

RowSource row_source_arguments(Argument relation, Argument query)
{
    return row_source_create(relation_argument(relation), relation.name, text_argument(query),
                             query.name);
}

Labels call_previous_argument(Call *call, Argument argument)
{
    Oid relation = relation_argument(argument);

    if (!OidIsValid(relation))
        return (Labels){0};
    return read_clusters(call->loaded, (RowSource){.relation = relation}, true);
}
