/*
 * A set of vertices that numbers its members in the order of arrival. It borrows its index from
 * the graph and returns it clean, so after the first one a set costs what it holds.
 */
#ifndef PCON_VERTEX_SET_H
#define PCON_VERTEX_SET_H

#include "graph/graph.h"

typedef struct VertexSet {
    Host *host;
    Graph *graph;
    Vertex *members;
    size_t count;
    size_t capacity;
    uint32_t *index; /* by vertex: its place in members plus one, or 0 */
} VertexSet;

VertexSet vertex_set_create(Host *host, Graph *graph, const Vertex *members, size_t count);
void vertex_set_clear(VertexSet *set);
void vertex_set_free(VertexSet *set);

/* The same graph with indexes of its own to lend. Tasks that run at once each need one. */
Graph graph_view_create(const Graph *graph);
void graph_view_free(Host *host, Graph *view);

static inline bool vertex_set_has(const VertexSet *set, Vertex v)
{
    return set->index[v] != 0;
}

/* NO_VERTEX if v is no member. */
static inline uint32_t vertex_set_place(const VertexSet *set, Vertex v)
{
    return set->index[v] - 1;
}

/* Returns the place of v, whether it is new or not. */
static inline uint32_t vertex_set_add(VertexSet *set, Vertex v)
{
    if (set->index[v] == 0) {
        HOST_RESERVE(set->host, set->members, set->capacity, set->count + 1);
        set->members[set->count++] = v;
        set->index[v] = (uint32_t)set->count;
    }
    return vertex_set_place(set, v);
}

#endif
