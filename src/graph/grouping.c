#include "graph/grouping.h"

#include "base/threads.h"

Grouping grouping_create(Host *host, size_t vertex_count)
{
    Grouping grouping = {HOST_ARRAY(host, Vertex, vertex_count), vertex_count};

    FOR_RANGE (host, v, 0, vertex_count)
        grouping.groups[v] = (Vertex)v;
    return grouping;
}

Grouping grouping_copy(Host *host, Grouping grouping, size_t vertex_count)
{
    Grouping copy = {HOST_ARRAY(host, Vertex, vertex_count), grouping.count};

    host_copy(host, copy.groups, grouping.groups, vertex_count * sizeof(Vertex));
    return copy;
}

void grouping_compact(Host *host, Grouping *grouping, size_t vertex_count)
{
    Vertex *numbers_plus_one = HOST_ARRAY(host, Vertex, grouping->count);
    Vertex count = 0;

    FOR_RANGE (host, v, 0, vertex_count) {
        Vertex *number = &numbers_plus_one[grouping->groups[v]];

        if (*number == 0)
            *number = ++count;
        grouping->groups[v] = *number - 1;
    }
    grouping->count = count;
    host_free(host, numbers_plus_one);
}

GroupMembers group_members_create(Host *host, Grouping grouping, size_t vertex_count)
{
    GroupMembers lists = {HOST_ARRAY(host, uint32_t, grouping.count + 2),
                          HOST_ARRAY(host, Vertex, vertex_count)};

    FOR_RANGE (host, v, 0, vertex_count)
        lists.starts[grouping.groups[v] + 2]++;
    FOR_RANGE (host, group, 0, grouping.count)
        lists.starts[group + 2] += lists.starts[group + 1];
    FOR_RANGE (host, v, 0, vertex_count)
        lists.members[lists.starts[grouping.groups[v] + 1]++] = (Vertex)v;
    return lists;
}

void group_members_free(Host *host, GroupMembers *lists)
{
    host_free(host, lists->starts);
    host_free(host, lists->members);
}

uint32_t *group_places(Host *host, GroupMembers lists, size_t vertex_count)
{
    uint32_t *places = HOST_ARRAY(host, uint32_t, vertex_count);

    FOR_RANGE (host, i, 0, vertex_count)
        places[lists.members[i]] = (uint32_t)i;
    return places;
}

/* A forest that tasks grow together. No parent is above its child, so roots are unique. */
typedef struct Forest {
    const Graph *graph;
    const Vertex *labels;
    _Atomic Vertex *parents;
    size_t task_count;
} Forest;

static inline Vertex shared_root(_Atomic Vertex *parents, Vertex v)
{
    for (;;) {
        Vertex parent = atomic_load_explicit(&parents[v], memory_order_relaxed);
        Vertex above = atomic_load_explicit(&parents[parent], memory_order_relaxed);

        if (above == parent)
            return parent;
        atomic_store_explicit(&parents[v], above, memory_order_relaxed);
        v = above;
    }
}

static inline void unite(_Atomic Vertex *parents, Vertex a, Vertex b)
{
    while ((a = shared_root(parents, a)) != (b = shared_root(parents, b))) {
        Vertex child = (Vertex)greater(a, b);

        if (atomic_compare_exchange_strong(&parents[child], &child, (Vertex)lesser(a, b)))
            return;
    }
}

static void unite_share(Host *host, void *context, size_t task)
{
    const Forest *forest = context;
    const Graph *graph = forest->graph;

    FOR_SHARE (host, v, graph->vertex_count, forest->task_count, task) {
        FOR_ARCS (host, arc, graph, v) {
            Vertex u = graph->neighbors[arc];

            if (u < v && forest->labels[u] == forest->labels[v])
                unite(forest->parents, u, v);
        }
    }
}

Grouping connected_groups(Host *host, const Graph *graph, const Vertex *labels)
{
    Grouping pieces = grouping_create(host, graph->vertex_count);
    Forest forest = {graph, labels, (_Atomic Vertex *)pieces.groups,
                     task_count_for(graph_arc_count(graph))};

    run_parallel(host, graph_arc_count(graph), forest.task_count, unite_share, &forest);
    pieces.count = 0;
    FOR_VERTICES (host, v, graph)
        pieces.groups[v] =
            pieces.groups[v] == v ? (Vertex)pieces.count++ : pieces.groups[pieces.groups[v]];
    return pieces;
}
