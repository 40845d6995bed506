/* pcon_sweep. */
#include "pg/server.h"

#include "cluster/sweep.h"
#include "pg/call/vertex_arguments.h"
#include "pg/read/label_reader.h"

enum {
    SCORES,
    SCORES_QUERY
};

static const Signature SIGNATURE = {
    .arguments = {[SCORES] = {"scores", REGCLASSOID}, [SCORES_QUERY] = {"scores_query", TEXTOID}},
    .columns = ONE_CLUSTER_COLUMNS,
};

GRAPH_FUNCTION(pcon_sweep, SIGNATURE)
{
    RowSource source = row_source_arguments(call->arguments[SCORES], call->arguments[SCORES_QUERY]);

    if (!call_load(call))
        return NO_VALUE;

    double *scores = read_scores(call->loaded, source);
    Cluster cluster = sweep_scores(call->host, call->graph, scores);

    host_free(call->host, scores);
    return call_return_cluster(call, cluster);
}
