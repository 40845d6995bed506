/* pcon_best. */
#include "pg/server.h"

#include "pg/call/cluster_output.h"
#include "search/best/best.h"
#include "search/budget.h"

enum {
    MIN_SIZE,
    MAX_SIZE,
    MIN_SHARE,
    EFFORT
};

static const Signature SIGNATURE = {
    .arguments = {[MIN_SIZE] = {"min_size", INT8OID},
                  [MAX_SIZE] = {"max_size", INT8OID},
                  [MIN_SHARE] = {"min_share", FLOAT8OID},
                  [EFFORT] = {"effort", INT4OID}},
    .columns = ONE_CLUSTER_COLUMNS,
};

GRAPH_FUNCTION(pcon_best, SIGNATURE)
{
    SizeRange sizes = size_range_arguments(call->arguments[MIN_SIZE], call->arguments[MAX_SIZE]);
    double min_share = number_argument(call->arguments[MIN_SHARE], (NumberRange){0, 0.5}, 0);
    size_t effort = count_argument(call->arguments[EFFORT], DEFAULT_EFFORT);

    if (!call_load(call))
        return NO_VALUE;

    Limits limits = {sizes.min_size, sizes.max_size, min_share * graph_total_volume(call->graph),
                     call->graph->vertex_count};
    Cluster cluster = best_cluster(call->host, call->graph, limits, effort);

    if (cluster.measure.size == 0)
        report_no_cluster_within_limits();
    return call_return_cluster(call, cluster);
}
