/* pcon_improve. */
#include "pg/server.h"

#include "cluster/flow/improve.h"
#include "pg/call/unit_graph.h"
#include "pg/call/vertex_arguments.h"

enum {
    MEMBERS,
    METHOD,
    DELTA
};

static const Signature SIGNATURE = {
    .arguments = {[MEMBERS] = {"members", VERTEX_ARRAY_TYPE},
                  [METHOD] = {"method", TEXTOID},
                  [DELTA] = {"delta", FLOAT8OID}},
    .columns = ONE_CLUSTER_COLUMNS,
};

GRAPH_FUNCTION(pcon_improve, SIGNATURE)
{
    static const char *const methods[] = {"mqi", "simple_local", NULL};
    bool is_mqi = choice_argument(call->arguments[METHOD], methods) == 0;

    if (is_mqi)
        reject_foreign_argument(call->arguments[DELTA], methods[0]);

    double delta = number_argument(call->arguments[DELTA], AT_LEAST(0), 0.3);

    if (!call_load(call))
        return NO_VALUE;

    Graph *graph = call_unit_graph(call);
    Cluster given = call_measure_on(
        call, graph, call_proper_cluster_argument(call, call->arguments[MEMBERS], "member"));

    host_phase(call->host, "flow", "minimum cuts", 0);

    Cluster improved = is_mqi ? improve_mqi(call->host, graph, given)
                              : improve_simple_local(call->host, graph, given, delta);

    return call_return_cluster(call, call_measure_on(call, call->graph, improved));
}
