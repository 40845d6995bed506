/* pcon_de, pcon_core and pcon_peel. */
#include "pg/server.h"

#include "cluster/peel/peel.h"
#include "pg/call/call.h"

static const Signature CLUSTER_SIGNATURE = {
    .columns = ONE_CLUSTER_COLUMNS,
};

enum {
    METHOD
};

static const Signature STEPS_SIGNATURE = {
    .arguments = {[METHOD] = {"method", TEXTOID}},
    .columns = {{"step", INT8OID},
                {"vertex", VERTEX_TYPE},
                {"score", FLOAT8OID},
                {"volume", FLOAT8OID},
                {"cut", FLOAT8OID},
                {"conductance", FLOAT8OID}},
};

static NullableDatum return_peeled_cluster(Call *call, PeelMethod method)
{
    if (!call_load(call))
        return NO_VALUE;
    if (method == PEEL_DEGREE_RATIO && call->loaded->component_count > 1)
        return call_return_cluster(call, peel_disconnected(call->host, call->graph));
    return call_return_cluster(call, peel_cluster(call->host, call->graph, method, NULL));
}

GRAPH_FUNCTION(pcon_de, CLUSTER_SIGNATURE)
{
    return return_peeled_cluster(call, PEEL_DEGREE_RATIO);
}

GRAPH_FUNCTION(pcon_core, CLUSTER_SIGNATURE)
{
    return return_peeled_cluster(call, PEEL_CORE);
}

static void add_step_row(void *context, Vertex vertex, double score, Measure taken)
{
    Call *call = context;
    Datum values[] = {Int64GetDatum((int64)taken.size),
                      call_vertex(call, vertex),
                      Float8GetDatum(score),
                      Float8GetDatum(taken.volume),
                      Float8GetDatum(taken.cut),
                      Float8GetDatum(conductance_of(taken))};
    bool nulls[lengthof(values)] = {false};

    nulls[lengthof(values) - 1] = taken.size == call->graph->vertex_count;
    call_add_row(call, values, nulls);
}

GRAPH_FUNCTION(pcon_peel, STEPS_SIGNATURE)
{
    static const char *const methods[] = {[PEEL_DEGREE_RATIO] = "de", [PEEL_CORE] = "core", NULL};
    PeelMethod method = choice_argument(call->arguments[METHOD], methods);

    if (call_load(call)) {
        Cluster cluster =
            peel_cluster(call->host, call->graph, method, &(SweepObserver){add_step_row, call});

        cluster_free(call->host, &cluster);
    }
    return NO_VALUE;
}
