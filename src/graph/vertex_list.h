/* An array of vertices that grows. It starts as zeros. */
#ifndef PCON_VERTEX_LIST_H
#define PCON_VERTEX_LIST_H

#include "graph/graph.h"

typedef struct VertexList {
    Vertex *items;
    size_t count;
    size_t capacity;
} VertexList;

static inline void vertex_list_add(Host *host, VertexList *list, Vertex v)
{
    HOST_RESERVE(host, list->items, list->capacity, list->count + 1);
    list->items[list->count++] = v;
}

static inline void vertex_list_set(Host *host, VertexList *list, const Vertex *items, size_t count)
{
    HOST_RESERVE(host, list->items, list->capacity, count);
    host_copy(host, list->items, items, count * sizeof(Vertex));
    list->count = count;
}

#endif
