/* Adjacency lists while a graph is being built. */
#ifndef PCON_ADJACENCY_LISTS_H
#define PCON_ADJACENCY_LISTS_H

#include "base/threads.h"
#include "graph/graph.h"

#define SHORT_LIST 4

/* An array of arcs. `weights` is NULL if unweighted. */
typedef struct Arcs {
    Vertex *ends;
    double *weights;
} Arcs;

static inline Arcs arcs_create(Host *host, size_t count, bool weighted)
{
    return (Arcs){LARGE_ARRAY(host, Vertex, count),
                  weighted ? LARGE_ARRAY(host, double, count) : NULL};
}

static inline Arcs arcs_from(Arcs arcs, size_t first)
{
    return (Arcs){arcs.ends + first, arcs.weights ? arcs.weights + first : NULL};
}

typedef struct AdjacencyLists {
    uint64_t *offsets;
    Arcs arcs;
} AdjacencyLists;

/* Overlapping arcs may only move downwards. */
static inline void move_arcs(Host *host, Arcs to, size_t place, Arcs from, size_t begin,
                             size_t count)
{
    if (count > SHORT_LIST) {
        host_copy(host, &to.ends[place], &from.ends[begin], count * sizeof(Vertex));
        if (to.weights)
            host_copy(host, &to.weights[place], &from.weights[begin], count * sizeof(double));
        return;
    }
    for (size_t i = 0; i < count; i++) {
        to.ends[place + i] = from.ends[begin + i];
        if (to.weights)
            to.weights[place + i] = from.weights[begin + i];
    }
}

/* The first list of the index-th of `task_count` shares that hold about as many arcs each. */
static inline size_t share_of_lists(AdjacencyLists lists, size_t list_count, size_t task_count,
                                    size_t index)
{
    uint64_t arc = share_begin(lists.offsets[list_count], task_count, index);
    size_t low = index == task_count ? list_count : 0;

    for (size_t high = list_count; low < high;) {
        size_t probe = low + (high - low) / 2;

        if (lists.offsets[probe] < arc)
            low = probe + 1;
        else
            high = probe;
    }
    return low;
}

#endif
