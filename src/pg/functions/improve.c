/* pcon_improve. */
#include "pg/server.h"

#include "cluster/flow/improve.h"
#include "pg/call/call.h"

GRAPH_FUNCTION(pcon_improve, 3, "vf")
{
    static const char *const methods[] = {"mqi", "simple_local", NULL};
    bool is_mqi = choice_argument(&call->own[1], "method", methods) == 0;

    if (is_mqi)
        reject_foreign_argument(&call->own[2], "delta", methods[0]);

    double delta = number_argument(&call->own[2], "delta", AT_LEAST(0), 0.3);

    if (!call_load(call))
        return NO_VALUE;

    Cluster given = call_proper_cluster_argument(call, 0, "member");

    host_phase(call->host, "flow", "minimum cuts", 0);
    return call_return_cluster(
        call, is_mqi ? improve_mqi(call->host, call->graph, given)
                     : improve_simple_local(call->host, call->graph, given, delta));
}
