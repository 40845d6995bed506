/* pcon_profile. */
#include "pg/server.h"

#include "pg/call/call.h"
#include "search/best/profile.h"

static const Signature SIGNATURE = {
    .columns = {{"size", INT8OID}, {"volume", FLOAT8OID}, {"conductance", FLOAT8OID}},
};

GRAPH_FUNCTION(pcon_profile, SIGNATURE)
{
    if (!call_load(call))
        return NO_VALUE;

    ClusterList list = profile_clusters(call->host, call->graph);

    for (size_t i = 0; i < list.count; i++) {
        Measure measure = list.clusters[i].measure;
        Datum values[] = {UInt64GetDatum(measure.size), Float8GetDatum(measure.volume),
                          Float8GetDatum(conductance_of(measure))};

        call_add_row(call, values, NULL);
    }
    cluster_list_free(call->host, &list);
    return NO_VALUE;
}
