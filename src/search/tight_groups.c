#include "search/tight_groups.h"

#include "graph/tally.h"

/* The order is random among this many stretches of vertices, and sequential inside one. */
#define SHUFFLED_STRETCHES 4096
#define LEAST_SHRINKAGE 0.9

/* Above 1, so that a hub's group does not spill into the communities beside it. */
#define RESOLUTION 4

/* The sweeps end early once fewer than one vertex in so many moves. */
#define MAX_SWEEPS 3
#define SETTLED_BELOW_ONE_IN 5

typedef struct Group {
    double volume;
    uint32_t size;
    Vertex label;
} Group;

typedef struct Grouper {
    Host *host;
    const Graph *graph;
    MergeLimits limits;
    Random *random;
    Grouping grouping;
    Group *groups;
    Tally tally;
    double per_volume; /* the weight that chance gives two units of volume */
} Grouper;

static bool move_to_best_group(Grouper *grouper, Vertex v)
{
    const Graph *graph = grouper->graph;
    Group *groups = grouper->groups;
    Vertex old = grouper->grouping.groups[v];
    Group own = {graph_volume(graph, v), (uint32_t)graph_size(graph, v), groups[old].label};
    double price = own.volume * grouper->per_volume;
    double most_volume = grouper->limits.max_volume - own.volume;

    tally_neighbors(grouper->host, &grouper->tally, graph, v, grouper->grouping.groups);
    groups[old].volume -= own.volume;
    groups[old].size -= own.size;

    Vertex best = old;
    double best_gain = grouper->tally.weights[old] - price * groups[old].volume;

    FOR_RANGE (grouper->host, i, 0, grouper->tally.count) {
        Vertex id = grouper->tally.listed[i];
        double gain = tally_take(&grouper->tally, id) - price * groups[id].volume;

        if (gain > best_gain && groups[id].label == own.label && groups[id].volume <= most_volume &&
            (size_t)groups[id].size + own.size <= grouper->limits.max_size) {
            best_gain = gain;
            best = id;
        }
    }
    grouper->tally.count = 0;
    grouper->grouping.groups[v] = best;
    groups[best].volume += own.volume;
    groups[best].size += own.size;
    return best != old;
}

static size_t sweep_vertices(Grouper *grouper)
{
    Host *host = grouper->host;
    size_t count = grouper->graph->vertex_count;
    size_t length = count / SHUFFLED_STRETCHES + 1;
    Grouping stretches = grouping_create(host, (count + length - 1) / length);
    size_t moves = 0;

    for (size_t left = stretches.count; left > 0; left--) {
        Vertex *chosen = &stretches.groups[random_below(grouper->random, left)];

        FOR_RANGE (host, v, *chosen * length, lesser((*chosen + 1) * length, count))
            moves += move_to_best_group(grouper, (Vertex)v);
        *chosen = stretches.groups[left - 1];
    }
    host_free(host, stretches.groups);
    return moves;
}

Grouping tight_groups(Host *host, const Graph *graph, const Vertex *labels, MergeLimits limits,
                      Random *random)
{
    size_t count = graph->vertex_count;

    if (count <= limits.enough_vertices || graph_arc_count(graph) == 0)
        return NO_GROUPING;

    Grouper grouper = {host,
                       graph,
                       limits,
                       random,
                       grouping_create(host, count),
                       HOST_ARRAY(host, Group, count),
                       tally_create(host, count),
                       RESOLUTION / graph_total_volume(graph)};

    FOR_VERTICES (host, v, graph)
        grouper.groups[v] =
            (Group){graph_volume(graph, v), (uint32_t)graph_size(graph, v), labels ? labels[v] : 0};
    for (int sweep = 0;
         sweep < MAX_SWEEPS && sweep_vertices(&grouper) * SETTLED_BELOW_ONE_IN > count; sweep++)
        continue;
    host_free(host, grouper.groups);
    tally_free(host, &grouper.tally);
    grouping_compact(host, &grouper.grouping, count);
    if ((double)grouper.grouping.count <= LEAST_SHRINKAGE * (double)count)
        return grouper.grouping;
    host_free(host, grouper.grouping.groups);
    return NO_GROUPING;
}
