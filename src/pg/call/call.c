#include "pg/server.h"

#include "utils/array.h"
#include "utils/memutils.h"

#include "pg/call/call.h"
#include "pg/call/graph_cache.h"

/* Storing a row costs about as much as this many kernel operations, or far more if it spills. */
#define WORK_PER_ROW 32

static GraphRequest parse_request(FunctionCallInfo fcinfo, int own_count, const char *columns)
{
    int edges_index = PG_NARGS() - TRAILING_GRAPH_ARGUMENTS - own_count - 1;

    if (edges_index != 0 && edges_index != 1)
        ereport(ERROR, errcode(ERRCODE_OBJECT_NOT_IN_PREREQUISITE_STATE),
                errmsg("this function's declaration does not match the pcon library"),
                errhint("Run ALTER EXTENSION pcon UPDATE."));

    GraphRequest request = {.arguments = graph_arguments_parse(fcinfo, edges_index),
                            .function = fcinfo->flinfo->fn_oid,
                            .is_twin = edges_index == 1,
                            .has_own_arguments = own_count > 0};

    if (columns && strchr(columns, 'v'))
        request.vertex_type = request.is_twin ? get_fn_expr_argtype(fcinfo->flinfo, 0) : INT8OID;
    return request;
}

Datum call_run(FunctionCallInfo fcinfo, int own_count, const char *columns, CallBody body)
{
    /* Not on the stack, since it changes between setjmp and longjmp. */
    Call *call = palloc0(sizeof(Call));
    MemoryContext outer = CurrentMemoryContext;
    NullableDatum result;

    call->fcinfo = fcinfo;
    call->request = parse_request(fcinfo, own_count, columns);
    call->own = &fcinfo->args[call->request.is_twin ? 2 : 1];
    if (columns)
        call->rows = result_store_begin(fcinfo, columns, call->request.vertex_type);

    /* The caller's context would free the graph too, but PL/pgSQL may keep that for long. */
    PG_TRY();
    {
        result = body(call);
        if (call->loaded) {
            progress_end(&call->loaded->server->progress);
            graph_cache_put(fcinfo->flinfo, &call->request.arguments, call->loaded);
        }
    }
    PG_CATCH();
    {
        MemoryContextSwitchTo(outer);
        if (call->loaded)
            MemoryContextDelete(call->loaded->server->context);
        PG_RE_THROW();
    }
    PG_END_TRY();

    fcinfo->isnull = !columns && result.isnull;
    return result.value;
}

bool call_load(Call *call)
{
    call->loaded = graph_cache_take(call->fcinfo->flinfo, &call->request.arguments);
    if (call->loaded)
        graph_request_check_ids(&call->request, call->loaded->id_type.kind);
    else {
        ServerHost *server = server_host_create(CurrentMemoryContext);
        LoadedGraph *loaded = HOST_ARRAY(&server->host, LoadedGraph, 1);

        loaded->server = server;
        call->loaded = loaded;
        loaded_graph_load(loaded, &call->request);
    }
    if (!call->quiet)
        loaded_graph_send_notices(call->loaded);
    call->graph = &call->loaded->graph;
    call->host = &call->loaded->server->host;
    return call->graph->vertex_count > 0;
}

Datum call_vertex(Call *call, Vertex v)
{
    Datum id = result_store_vertex(&call->rows, call->loaded->ids[v]);

    if (call->loaded->id_type.length == -1)
        host_work(call->host, VARSIZE(DatumGetPointer(id)) / 8);
    return id;
}

void call_add_row(Call *call, Datum *values, bool *nulls)
{
    result_store_add(&call->rows, values, nulls);
    host_work(call->host, WORK_PER_ROW);
}

NullableDatum call_return_cluster(Call *call, Cluster cluster)
{
    Datum conductance = Float8GetDatum(conductance_of(cluster.measure));

    host_phase(call->host, "rows", "rows", cluster.measure.size);
    for (size_t i = 0; i < cluster.measure.size; i++, call->host->progress++) {
        result_store_repeat(&call->rows,
                            (Datum[]){call_vertex(call, cluster.members[i]), conductance});
        host_work(call->host, WORK_PER_ROW);
    }
    cluster_free(call->host, &cluster);
    return NO_VALUE;
}

Cluster call_cluster_argument(Call *call, int own_index, const char *role)
{
    if (call->own[own_index].isnull)
        return (Cluster){0};

    ArrayType *array = DatumGetArrayTypeP(call->own[own_index].value);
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

Cluster call_proper_cluster_argument(Call *call, int own_index, const char *role)
{
    Cluster cluster = call_cluster_argument(call, own_index, role);

    if (cluster.measure.size == 0)
        ereport(ERROR, errcode(ERRCODE_INVALID_PARAMETER_VALUE),
                errmsg("%ss must name at least one vertex", role),
                errhint("Pass %ss => ARRAY[...].", role));
    if (cluster.measure.size == call->graph->vertex_count)
        ereport(ERROR, errcode(ERRCODE_INVALID_PARAMETER_VALUE),
                errmsg("the %ss are the whole graph, which has no cut", role));
    return cluster;
}

RowSource call_source_argument(Call *call, int own_index, const char *name)
{
    return row_source_create(relation_argument(&call->own[own_index]), name,
                             text_argument(&call->own[own_index + 1]), psprintf("%s_query", name));
}
