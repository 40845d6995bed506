/* pcon_sweep. */
#include "pg/server.h"

#include "cluster/sweep.h"
#include "pg/call/call.h"
#include "pg/read/label_reader.h"

GRAPH_FUNCTION(pcon_sweep, 2, "vf")
{
    RowSource source = call_source_argument(call, 0, "scores");

    if (!call_load(call))
        return NO_VALUE;

    double *scores = read_scores(call->loaded, source);
    Cluster cluster = sweep_scores(call->host, call->graph, scores);

    host_free(call->host, scores);
    return call_return_cluster(call, cluster);
}
