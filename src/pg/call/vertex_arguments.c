#include "pg/server.h"

#include "utils/array.h"
#include "utils/memutils.h"

#include "pg/call/vertex_arguments.h"
#include "pg/read/label_reader.h"

Cluster call_cluster_argument(Call *call, Argument argument, const char *role)
{
    if (argument.is_null)
        return (Cluster){0};

    ArrayType *array = DatumGetArrayTypeP(argument.value);
    size_t count = (size_t)ArrayGetNItems(ARR_NDIM(array), ARR_DIMS(array));

    if (count == 0)
        return (Cluster){0};
    host_phase(call->host, "members", "ids", count);

    IdInput input =
        id_input_create(&call->loaded->id_type, ARR_ELEMTYPE(array), psprintf("%ss", role));
    ArrayIterator iterator = array_create_iterator(array, 0, NULL);
    Vertex *members = HOST_ARRAY(call->host, Vertex, count);
    MemoryContext scratch =
        AllocSetContextCreate(CurrentMemoryContext, "pcon members", ALLOCSET_SMALL_SIZES);
    MemoryContext outer = MemoryContextSwitchTo(scratch);
    NullableDatum id;

    while (array_iterate(iterator, &id.value, &id.isnull)) {
        if (id.isnull)
            ereport(ERROR, errcode(ERRCODE_NULL_VALUE_NOT_ALLOWED), errmsg("a %s is NULL", role));
        members[call->host->progress++] =
            loaded_graph_require(call->loaded, id_input_convert(&input, id.value), role);
        MemoryContextReset(scratch);
    }
    MemoryContextSwitchTo(outer);
    MemoryContextDelete(scratch);

    Cluster cluster = cluster_create(call->host, call->graph, members, count);

    host_free(call->host, members);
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
