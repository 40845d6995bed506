#include "pg/server.h"

#include "pg/call/cluster_output.h"
#include "search/inherited_ids.h"

#define PREFETCHED_MEMBERS 32

Datum call_member(Call *call, Cluster cluster, size_t index)
{
    if (index % PREFETCHED_MEMBERS == 0) {
        for (size_t i = index; i < lesser(index + PREFETCHED_MEMBERS, cluster.measure.size); i++)
            __builtin_prefetch(&call->loaded->ids[cluster.members[i]]);
    }
    return call_vertex(call, cluster.members[index]);
}

NullableDatum call_return_clusters(Call *call, ClusterList list, Labels previous)
{
    Host *host = call->host;

    host_phase(host, "rows", "clusters", list.count);

    int64_t *ids = HOST_ARRAY(host, int64_t, list.count);
    size_t row_count = 0;

    FOR_RANGE (host, i, 0, list.count) {
        Vertex smallest = list.clusters[i].members[0];

        row_count += list.clusters[i].measure.size;
        ids[i] = loaded_graph_has_integer_ids(call->loaded) ? call->loaded->ids[smallest]
                                                            : (int64_t)smallest + 1;
    }
    inherit_ids(host, call->graph, &list, &previous, ids);
    result_store_expect(&call->rows, row_count);
    for (size_t i = 0; i < list.count; i++, host->progress++) {
        Cluster cluster = list.clusters[i];
        Datum values[] = {Int64GetDatum(ids[i]), 0,
                          Float8GetDatum(conductance_of(cluster.measure))};

        for (size_t member = 0; member < cluster.measure.size; member++) {
            values[1] = call_member(call, cluster, member);
            call_add_row(call, values, NULL);
        }
    }
    host_free(host, ids);
    labels_free(host, &previous);
    cluster_list_free(host, &list);
    return NO_VALUE;
}

void report_no_cluster_within_limits(void)
{
    ereport(NOTICE, errmsg("found no connected cluster within the limits"),
            errhint("A cluster holds at most half of the volume. Widen the limits or raise effort; "
                    "pcon_profile shows which sizes there are."));
}
