/*
 * A peel's steps depend on each other, so each cache miss is a whole wait for memory. To spare
 * one, a vertex's state keeps the low half of its offset, and one more state follows the last.
 */
#ifndef PCON_ARC_RANGE_H
#define PCON_ARC_RANGE_H

#include "graph/graph.h"

/* With no more arcs for each vertex, any change of a score is likely to be one of its last. */
#define FEW_ARCS 12

typedef struct ArcRange {
    size_t begin;
    size_t count;
} ArcRange;

static inline ArcRange arc_range(const Graph *graph, Vertex v, uint32_t begin, uint32_t end)
{
    bool is_whole = graph_arc_count(graph) <= UINT32_MAX;

    return (ArcRange){__builtin_expect(is_whole, 1) ? begin : graph->offsets[v], end - begin};
}

/* For an array of any states that have a `first_arc`. */
#define ARCS_OF(graph, states, v)                                                                  \
    arc_range(graph, v, (states)[v].first_arc, (states)[(v) + 1].first_arc)

static inline bool is_sparse(const Graph *graph)
{
    return graph_arc_count(graph) <= FEW_ARCS * graph->vertex_count;
}

#endif
