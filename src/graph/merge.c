/*
 * The vertices are visited in a random order. One that is still alone joins the neighbouring
 * group to which it has the most weight for that group's volume.
 */
#include "graph/merge.h"

#include "graph/tally.h"

/* The order is random among this many stretches of vertices, and sequential inside one. */
#define SHUFFLED_STRETCHES 4096
#define RATING_NOISE 0.2
#define LEAST_SHRINKAGE 0.9

typedef struct Group {
    double volume;
    uint32_t size;
    Vertex label;
    bool merged;
} Group;

typedef struct Merger {
    Host *host;
    const Graph *graph;
    MergeLimits limits;
    Random *random;
    Grouping grouping;
    Group *groups;
    Tally tally;
} Merger;

static void join_best_neighbor(Merger *merger, Vertex v)
{
    Group own = merger->groups[v];
    Vertex best = NO_VERTEX;
    double best_rating = -1;

    tally_neighbors(merger->host, &merger->tally, merger->graph, v, merger->grouping.groups);
    FOR_RANGE (merger->host, i, 0, merger->tally.count) {
        Vertex id = merger->tally.listed[i];
        const Group *group = &merger->groups[id];
        double rating = tally_take(&merger->tally, id) / (group->volume + own.volume) *
                        (1 + RATING_NOISE * random_unit(merger->random));

        if (rating > best_rating && group->label == own.label &&
            group->volume + own.volume <= merger->limits.max_volume &&
            (size_t)group->size + own.size <= merger->limits.max_size) {
            best_rating = rating;
            best = id;
        }
    }
    merger->tally.count = 0;
    if (best != NO_VERTEX) {
        merger->grouping.groups[v] = best;
        merger->groups[best].volume += own.volume;
        merger->groups[best].size += own.size;
        merger->groups[best].merged = true;
    }
}

Grouping merge_neighbors(Host *host, const Graph *graph, const Vertex *labels, MergeLimits limits,
                         Random *random)
{
    if (graph->vertex_count <= limits.enough_vertices)
        return NO_GROUPING;

    size_t count = graph->vertex_count;
    size_t length = count / SHUFFLED_STRETCHES + 1;
    Grouping stretches = grouping_create(host, (count + length - 1) / length);
    Merger merger = {host, graph, limits, random, grouping_create(host, count), NULL, {0}};

    merger.groups = HOST_ARRAY(host, Group, count);
    merger.tally = tally_create(host, count);
    FOR_VERTICES (host, v, graph)
        merger.groups[v] = (Group){graph_volume(graph, v), (uint32_t)graph_size(graph, v),
                                   labels ? labels[v] : 0, false};
    for (size_t left = stretches.count; left > 0; left--) {
        Vertex *chosen = &stretches.groups[random_below(random, left)];

        FOR_RANGE (host, v, *chosen * length, lesser((*chosen + 1) * length, count)) {
            if (!merger.groups[v].merged)
                join_best_neighbor(&merger, (Vertex)v);
        }
        *chosen = stretches.groups[left - 1];
    }
    host_free(host, stretches.groups);
    host_free(host, merger.groups);
    tally_free(host, &merger.tally);
    grouping_compact(host, &merger.grouping, count);
    if ((double)merger.grouping.count <= LEAST_SHRINKAGE * (double)count)
        return merger.grouping;
    host_free(host, merger.grouping.groups);
    return NO_GROUPING;
}
