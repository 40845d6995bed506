/* All that the search around seeds knows of a graph: the neighbours of the vertices it asks for. */
#ifndef PCON_NEIGHBOR_SOURCE_H
#define PCON_NEIGHBOR_SOURCE_H

#include "load/adjacency_lists.h"

#define NO_NEIGHBOR_LIMIT SIZE_MAX

/*
 * A source numbers vertices as it likes. But owners, and the neighbours of each, are distinct and
 * come in the order of their ids, so that all sources of one graph lead to one result. No list is
 * empty.
 */
typedef struct NeighborLists {
    size_t count;
    Vertex *owners;
    uint64_t *offsets;
    Arcs arcs;
} NeighborLists;

typedef struct NeighborSource NeighborSource;
struct NeighborSource {
    /* The lists of those of the distinct `vertices` that have at most `limit` neighbours. */
    NeighborLists (*read)(NeighborSource *source, const Vertex *vertices, size_t count,
                          size_t limit);

    /* A new array of the places in `vertices`, in the order of the ids there. */
    uint32_t *(*order)(NeighborSource *source, const Vertex *vertices, size_t count);
};

static inline void neighbor_lists_free(Host *host, NeighborLists *lists)
{
    host_free(host, lists->owners);
    host_free(host, lists->offsets);
    host_free(host, lists->arcs.ends);
    host_free(host, lists->arcs.weights);
    *lists = (NeighborLists){0};
}

#endif
