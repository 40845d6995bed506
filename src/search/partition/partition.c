/*
 * Moves vertices, contracts the modules and moves those, as in the Louvain method. On the way back
 * down each level is moved again, which frees what an early merge got wrong.
 */
#include "search/partition/partition.h"

#include "graph/hierarchy.h"

/*
 * A module that snowballs on the first level cannot be undone, so that level aims finer by one of
 * these factors. A large graph gets one trial, and a small one the best of several.
 */
static const double FINENESS[] = {2, 4, 1};
#define FINENESS_COUNT (sizeof(FINENESS) / sizeof(*FINENESS))
#define MAX_TRIALS 12
#define WORK_FOR_MORE_TRIALS 10000000

static Grouping merge_singletons(Host *host, const Graph *graph, PartitionOptions options,
                                 size_t trial)
{
    Grouping modules = grouping_create(host, graph->vertex_count);

    move_between_modules(host, graph, options, trial, modules.groups);
    grouping_compact(host, &modules, graph->vertex_count);
    return modules;
}

static Grouping run_trial(Host *host, Graph *graph, PartitionOptions options, size_t trial)
{
    Hierarchy hierarchy = hierarchy_create(host, graph);
    PartitionOptions finer = {options.resolution * FINENESS[trial % FINENESS_COUNT],
                              options.max_size};
    Grouping top = merge_singletons(host, graph, finer, trial);

    do {
        hierarchy_push(&hierarchy, top);
        top = merge_singletons(host, hierarchy_top(&hierarchy), options, trial);
    } while (top.count < hierarchy_top(&hierarchy)->vertex_count &&
             hierarchy.level_count < MAX_LEVELS);

    Vertex *modules = top.groups;

    while (hierarchy.level_count > 1) {
        size_t level = hierarchy.level_count - 2;
        const Graph *below = hierarchy.graphs[level];
        Vertex *above = modules;

        modules = HOST_ARRAY(host, Vertex, below->vertex_count);
        FOR_VERTICES (host, v, below)
            modules[v] = above[hierarchy.parents[level][v]];
        host_free(host, above);
        hierarchy_pop(&hierarchy);
        move_between_modules(host, below, options, trial, modules);
    }

    Grouping groups = connected_groups(host, graph, modules);

    host_free(host, modules);
    return groups;
}

Grouping partition_graph(Host *host, Graph *graph, PartitionOptions options)
{
    uint64_t work_limit = host->work + WORK_FOR_MORE_TRIALS;
    Grouping best = run_trial(host, graph, options, 0);

    for (size_t trial = 1; trial < MAX_TRIALS && host->work < work_limit; trial++) {
        Grouping other = run_trial(host, graph, options, trial);
        bool shorter = code_length(host, graph, options, other.groups) <
                       code_length(host, graph, options, best.groups);

        host_free(host, shorter ? best.groups : other.groups);
        best = shorter ? other : best;
    }
    return best;
}

ClusterList partition_clusters(Host *host, Graph *graph, PartitionOptions options)
{
    host_phase(host, "partition", "sweeps", 0);

    Grouping groups = partition_graph(host, graph, options);
    ClusterList list = clusters_of_groups(host, graph, groups);

    host_free(host, groups.groups);
    return list;
}
