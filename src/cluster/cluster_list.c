#include "cluster/cluster_list.h"

ClusterList clusters_of_groups(Host *host, Graph *graph, Grouping grouping)
{
    GroupMembers lists = group_members_create(host, grouping, graph->vertex_count);
    ClusterList list = {0};

    host_phase(host, "measure", "clusters", grouping.count);
    for (size_t group = 0; group < grouping.count; group++, host->progress++)
        cluster_list_add(host, &list, cluster_of_group(host, graph, lists, group));
    group_members_free(host, &lists);
    return list;
}
