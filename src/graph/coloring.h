/* A copy of a graph whose vertices come in runs that hold no edge, so that each can go at once. */
#ifndef PCON_COLORING_H
#define PCON_COLORING_H

#include "graph/graph.h"

/* All vertices that need more colours, and all of a small graph, get the last. It may hold edges.
 */
#define MIXED_COLOR 63

typedef struct ColoredGraph {
    Graph graph;              /* without sizes */
    uint32_t *earlier_counts; /* by vertex: so many of its arcs, the first, go to earlier ones */
    size_t starts[MIXED_COLOR + 2]; /* each colour's first vertex, and the end */
} ColoredGraph;

/* Sets each vertex's number in the copy in `places`. */
ColoredGraph colored_graph_create(Host *host, const Graph *graph, Vertex *places);
void colored_graph_free(Host *host, ColoredGraph *colored);

#endif
