#include "pg/server.h"

#include "pg/call/cluster_output.h"
#include "search/inherited_ids.h"

#define VERTEX_COLUMN 1

NullableDatum call_return_clusters(Call *call, ClusterList list, Labels previous)
{
    Host *host = call->host;

    call_expect_rows(call, cluster_list_member_count(host, &list));

    int64_t *ids = HOST_ARRAY(host, int64_t, list.count);

    FOR_RANGE (host, i, 0, list.count) {
        Vertex smallest = list.clusters[i].members[0];

        ids[i] = loaded_graph_has_integer_ids(call->loaded) ? call->loaded->ids[smallest]
                                                            : (int64_t)smallest + 1;
    }
    inherit_ids(host, call->graph, &list, &previous, ids);
    for (size_t i = 0; i < list.count; i++) {
        Cluster cluster = list.clusters[i];
        Datum values[] = {Int64GetDatum(ids[i]), 0,
                          Float8GetDatum(conductance_of(cluster.measure))};

        call_add_members(call, cluster, values, NULL, VERTEX_COLUMN);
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
