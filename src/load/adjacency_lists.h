/* Adjacency lists while a graph is being built. */
#ifndef PCON_ADJACENCY_LISTS_H
#define PCON_ADJACENCY_LISTS_H

#include "graph/graph.h"

#define SHORT_LIST 4

/* An array of arcs. `weights` is NULL if unweighted. */
typedef struct Arcs {
    Vertex *ends;
    double *weights;
} Arcs;

static inline Arcs arcs_create(Host *host, size_t count, bool weighted)
{
    return (Arcs){HOST_ARRAY(host, Vertex, count),
                  weighted ? HOST_ARRAY(host, double, count) : NULL};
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

/* The index that cuts starts[0] to starts[count], which ascend, most nearly in half. */
static inline size_t middle_of(const uint64_t *starts, size_t count)
{
    size_t low = 0;

    for (size_t high = count; low < high;) {
        size_t probe = low + (high - low) / 2;

        if (starts[probe] + starts[probe + 1] < starts[0] + starts[count])
            low = probe + 1;
        else
            high = probe;
    }
    return low;
}

#endif
