/* Neighbour lists from a loaded graph. */
#ifndef PCON_GRAPH_SOURCE_H
#define PCON_GRAPH_SOURCE_H

#include "search/around/neighbor_source.h"

typedef struct GraphSource {
    NeighborSource source; /* also takes a vertex more than once */
    Host *host;
    const Graph *graph;
} GraphSource;

GraphSource graph_source_create(Host *host, const Graph *graph);

#endif
