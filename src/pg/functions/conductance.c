/* pcon_conductance. */
#include "pg/server.h"

#include "pg/call/call.h"

GRAPH_FUNCTION(pcon_conductance, 1, NULL)
{
    call_load(call);

    Cluster cluster = call_cluster_argument(call, 0, "member");
    Measure measure = cluster.measure;

    cluster_free(call->host, &cluster);
    return (NullableDatum){Float8GetDatum(conductance_of(measure)), measure.size == 0};
}
