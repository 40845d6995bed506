/* pcon_partition. */
#include "pg/server.h"

#include "pg/call/cluster_output.h"
#include "pg/call/vertex_arguments.h"
#include "search/partition/partition.h"

enum {
    MAX_SIZE,
    RESOLUTION,
    PREVIOUS
};

static const Signature SIGNATURE = {
    .arguments = {[MAX_SIZE] = {"max_size", INT8OID},
                  [RESOLUTION] = {"resolution", FLOAT8OID},
                  [PREVIOUS] = {"previous", REGCLASSOID}},
    .columns = MANY_CLUSTERS_COLUMNS,
};

GRAPH_FUNCTION(pcon_partition, SIGNATURE)
{
    PartitionOptions options = {.max_size = size_argument(call->arguments[MAX_SIZE], NO_MAX_SIZE),
                                .resolution =
                                    number_argument(call->arguments[RESOLUTION], ABOVE(0), 1)};

    if (!call_load(call))
        return NO_VALUE;

    Labels previous = call_previous_argument(call, call->arguments[PREVIOUS]);
    Grouping start = labels_by_vertex(call->host, &previous, call->graph->vertex_count);

    options.previous = start.groups;

    ClusterList list = partition_clusters(call->host, call->graph, options);

    host_free(call->host, start.groups);
    return call_return_clusters(call, list, previous);
}
