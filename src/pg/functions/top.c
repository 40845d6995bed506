/* pcon_top. */
#include "pg/server.h"

#include "pg/call/cluster_output.h"
#include "pg/call/vertex_arguments.h"
#include "search/budget.h"
#include "search/top/top.h"

#define DEFAULT_K 10

enum {
    K,
    MIN_SIZE,
    MAX_SIZE,
    EFFORT,
    PREVIOUS
};

static const Signature SIGNATURE = {
    .arguments = {[K] = {"k", INT4OID},
                  [MIN_SIZE] = {"min_size", INT8OID},
                  [MAX_SIZE] = {"max_size", INT8OID},
                  [EFFORT] = {"effort", INT4OID},
                  [PREVIOUS] = {"previous", REGCLASSOID}},
    .columns = MANY_CLUSTERS_COLUMNS,
};

GRAPH_FUNCTION(pcon_top, SIGNATURE)
{
    size_t k = count_argument(call->arguments[K], DEFAULT_K);
    SizeRange sizes = size_range_arguments(call->arguments[MIN_SIZE], call->arguments[MAX_SIZE]);
    size_t effort = count_argument(call->arguments[EFFORT], DEFAULT_EFFORT);

    if (!call_load(call))
        return NO_VALUE;

    Limits limits = {sizes.min_size, sizes.max_size, 0, call->graph->vertex_count};
    Labels previous = call_previous_argument(call, call->arguments[PREVIOUS]);
    ClusterList list = top_clusters(call->host, call->graph, k, limits, effort);

    if (list.count == 0)
        report_no_cluster_within_limits();
    return call_return_clusters(call, list, previous);
}
