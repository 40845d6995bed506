/*
 * A vertex's neighbours in 16 bytes, to lie in its peel state: the neighbours themselves if they
 * are few, or else where they are. A peel's steps depend on each other, so each cache miss that
 * this spares is a whole wait for memory.
 */
#ifndef PCON_NEAR_ARCS_H
#define PCON_NEAR_ARCS_H

#include "graph/graph.h"

#define NEAR_ARCS 4

typedef union NearArcs {
    Vertex few[NEAR_ARCS]; /* padded with the vertex itself */
    struct {
        uint64_t first_arc;
        uint32_t count;
        Vertex marker; /* NO_VERTEX */
    } many;
} NearArcs;

static inline void near_arcs_set(NearArcs *near, const Graph *graph, Vertex v)
{
    size_t first_arc = graph->offsets[v];
    size_t count = graph_neighbor_count(graph, v);

    if (count > NEAR_ARCS) {
        *near = (NearArcs){.many = {first_arc, (uint32_t)count, NO_VERTEX}};
        return;
    }
    for (size_t i = 0; i < NEAR_ARCS; i++)
        near->few[i] = *(i < count ? &graph->neighbors[first_arc + i] : &v);
}

static inline bool near_arcs_are_few(const NearArcs *near)
{
    return near->many.marker != NO_VERTEX;
}

static inline size_t near_arcs_count(const NearArcs *near, Vertex v)
{
    size_t count = 0;

    for (size_t i = 0; i < NEAR_ARCS; i++)
        count += near->few[i] != v;
    return near_arcs_are_few(near) ? count : near->many.count;
}

static inline const Vertex *near_arcs_ends(const NearArcs *near, const Graph *graph)
{
    return near_arcs_are_few(near) ? near->few : &graph->neighbors[near->many.first_arc];
}

/* Fetches what the vertex's removal reads first. */
PREFETCHER near_arcs_prefetch(const NearArcs *near, const Graph *graph, const void *states,
                              size_t state_size)
{
    if (near_arcs_are_few(near)) {
        for (size_t i = 0; i < NEAR_ARCS; i++)
            __builtin_prefetch((const char *)states + near->few[i] * state_size, 1);
    } else {
        __builtin_prefetch(&graph->neighbors[near->many.first_arc]);
        __builtin_prefetch(&graph->neighbors[near->many.first_arc + near->many.count - 1]);
    }
}

#endif
