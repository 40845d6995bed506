/* pcon_best and pcon_top. */
#include "pg/server.h"

#include "pg/call/cluster_output.h"
#include "search/best/best.h"
#include "search/top/top.h"

#define DEFAULT_EFFORT 4
#define DEFAULT_K 10

/* From the arguments min_size and max_size, which stand side by side. */
static Limits size_limits(const NullableDatum *arguments)
{
    Limits limits = {.min_size = size_argument(&arguments[0], "min_size", 1),
                     .max_size = size_argument(&arguments[1], "max_size", PG_INT64_MAX)};

    if (limits.min_size > limits.max_size)
        ereport(ERROR, errcode(ERRCODE_INVALID_PARAMETER_VALUE),
                errmsg("min_size (%zu) is larger than max_size (%zu)", limits.min_size,
                       limits.max_size));
    return limits;
}

static void report_none_found(void)
{
    ereport(NOTICE, errmsg("found no connected cluster within the limits"),
            errhint("A cluster holds at most half of the volume. Widen the limits or raise effort; "
                    "pcon_profile shows which sizes there are."));
}

GRAPH_FUNCTION(pcon_best, 4, "vf")
{
    Limits limits = size_limits(&call->own[0]);
    double min_share = number_argument(&call->own[2], "min_share", (NumberRange){0, 0.5}, 0);
    size_t effort = count_argument(&call->own[3], "effort", DEFAULT_EFFORT);

    if (!call_load(call))
        return NO_VALUE;
    limits.min_volume = min_share * graph_total_volume(call->graph);
    limits.graph_size = call->graph->vertex_count;

    Cluster cluster = best_cluster(call->host, call->graph, limits, effort);

    if (cluster.measure.size == 0)
        report_none_found();
    return call_return_cluster(call, cluster);
}

GRAPH_FUNCTION(pcon_top, 5, "ivf")
{
    size_t k = count_argument(&call->own[0], "k", DEFAULT_K);
    Limits limits = size_limits(&call->own[1]);
    size_t effort = count_argument(&call->own[3], "effort", DEFAULT_EFFORT);

    if (!call_load(call))
        return NO_VALUE;
    limits.graph_size = call->graph->vertex_count;

    Labels previous = call_previous_argument(call, 4);
    ClusterList list = top_clusters(call->host, call->graph, k, limits, effort);

    if (list.count == 0)
        report_none_found();
    return call_return_clusters(call, list, previous);
}
