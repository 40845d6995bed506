#include "cluster/cluster_list.h"

#include "base/threads.h"

#define LEAST_SUBTRACTED_REST 1e-6

typedef struct Measuring {
    const Graph *graph;
    Grouping grouping;
    GroupMembers lists;
    size_t task_count;
    Cluster *clusters;
} Measuring;

/* Adds in the order of cluster_create, so that both give a set the same bits. */
static Measure measure_group(Host *host, const Measuring *job, size_t group)
{
    const Graph *graph = job->graph;
    const Vertex *groups = job->grouping.groups;
    Sum volume = {0};
    Sum cut = {0};
    size_t crossing = 0;

    FOR_RANGE (host, i, job->lists.starts[group], job->lists.starts[group + 1]) {
        Vertex v = job->lists.members[i];

        prefetch_later_members(graph, job->lists.members, i, graph->vertex_count);
        sum_add(&volume, graph_volume(graph, v));
        FOR_ARCS (host, arc, graph, v) {
            bool crosses = groups[graph->neighbors[arc]] != group;

            crossing += crosses;
            if (graph->weights && crosses)
                sum_add(&cut, graph->weights[arc]);
        }
    }
    return (Measure){group_size(job->lists, group), sum_value(volume),
                     sum_difference(graph->total_volume, volume),
                     graph->weights ? sum_value(cut) : (double)crossing};
}

static void measure_groups(Host *host, void *context, size_t task)
{
    Measuring *job = context;

    FOR_SHARE (host, group, job->grouping.count, job->task_count, task)
        job->clusters[group].measure = measure_group(host, job, group);
}

ClusterList clusters_of_groups(Host *host, Graph *graph, Grouping grouping)
{
    host_phase(host, "measure", "clusters", grouping.count);

    Measuring job = {graph, grouping, group_members_create(host, grouping, graph->vertex_count),
                     task_count_for(graph_arc_count(graph)),
                     HOST_ARRAY(host, Cluster, grouping.count)};

    run_parallel(host, graph_arc_count(graph), job.task_count, measure_groups, &job);
    FOR_RANGE (host, group, 0, grouping.count) {
        Cluster *cluster = &job.clusters[group];

        /* The rest of a group with nearly all of the volume needs more care than a subtraction. */
        if (cluster->measure.rest < LEAST_SUBTRACTED_REST * graph_total_volume(graph)) {
            Cluster measured = cluster_of_group(host, graph, job.lists, group);

            cluster->measure = measured.measure;
            cluster_free(host, &measured);
        }
        cluster->members = &job.lists.members[job.lists.starts[group]];
        host->progress++;
    }
    host_free(host, job.lists.starts);
    return (ClusterList){job.clusters, grouping.count, grouping.count, job.lists.members};
}

size_t cluster_list_member_count(Host *host, const ClusterList *list)
{
    size_t count = 0;

    FOR_RANGE (host, i, 0, list->count)
        count += list->clusters[i].measure.size;
    return count;
}
