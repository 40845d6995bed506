/* The kinds of a graph's nodes. Vertices are in the order of nodes, so each kind is a range. */
#ifndef PCON_NODE_KINDS_H
#define PCON_NODE_KINDS_H

#include "graph/graph.h"
#include "pg/ids/node_type.h"

#define RECENT_NODES 4

typedef struct NodeKind {
    Datum name; /* text */
    size_t begin;
    size_t end;
} NodeKind;

/* A node that was returned. The next of its kind only needs another id. */
typedef struct RecentNode {
    const NodeKind *kind;
    Datum node;
    MemoryContext context;
} RecentNode;

/* Set `type` and `context`, and zero the rest. */
typedef struct NodeKinds {
    const NodeType *type;
    MemoryContext context;
    NodeKind *list; /* in order */
    size_t count;
    size_t capacity;
    RecentNode recent[RECENT_NODES];
} NodeKinds;

/* Adds a kind that follows all others, with its vertices. */
void node_kinds_add(Host *host, NodeKinds *kinds, Datum name, size_t vertex_count);

/* An unknown kind has no vertices. */
NodeKind node_kinds_find(const NodeKinds *kinds, Datum name);

/* The node of a vertex with this plain id. It lasts until the next call. */
Datum node_kinds_form(NodeKinds *kinds, Vertex v, Datum id);

/* Renumbers for a graph of which only the vertices in `kept`, which ascends, are left. */
void node_kinds_keep(Host *host, NodeKinds *kinds, const int64_t *kept, size_t kept_count);

#endif
