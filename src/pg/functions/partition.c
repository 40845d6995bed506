/* pcon_partition. */
#include "pg/server.h"

#include "pg/call/cluster_output.h"
#include "search/partition/partition.h"

GRAPH_FUNCTION(pcon_partition, 3, "ivf")
{
    PartitionOptions options = {.max_size = size_argument(&call->own[0], "max_size", PG_INT64_MAX),
                                .resolution =
                                    number_argument(&call->own[1], "resolution", ABOVE(0), 1)};

    if (!call_load(call))
        return NO_VALUE;

    Labels previous = call_previous_argument(call, 2);

    return call_return_clusters(call, partition_clusters(call->host, call->graph, options),
                                previous);
}
