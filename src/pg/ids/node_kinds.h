/* The kinds of a graph's nodes. Vertices are in the order of nodes, so each kind is a range. */
#ifndef PCON_NODE_KINDS_H
#define PCON_NODE_KINDS_H

#include "graph/graph.h"

typedef struct NodeKind {
    Datum name; /* text */
    size_t begin;
    size_t end;
} NodeKind;

typedef struct NodeKinds {
    NodeKind *list; /* in order */
    size_t count;
    size_t capacity;
} NodeKinds;

/* Adds a kind that follows all others, with its vertices. */
void node_kinds_add(Host *host, NodeKinds *kinds, Datum name, size_t vertex_count);

/* An unknown kind has no vertices. */
NodeKind node_kinds_find(const NodeKinds *kinds, Datum name, Oid collation);

Datum node_kinds_name_of(const NodeKinds *kinds, Vertex v);

/* Renumbers for a graph of which only the vertices in `kept`, which ascends, are left. */
void node_kinds_keep(Host *host, NodeKinds *kinds, const int64_t *kept, size_t kept_count);

#endif
