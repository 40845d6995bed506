/*
 * A copy of a graph whose vertices are coloured so that no edge lies within a colour. It is cut
 * into regions of nearby vertices, each a range with one run for each colour. So on a mesh, a
 * thread that keeps to some regions seldom reads what another has written.
 */
#ifndef PCON_COLORING_H
#define PCON_COLORING_H

#include "base/threads.h"
#include "graph/graph.h"

#define COLOR_COUNT 64

/* For all vertices that need more colours, and all of a small graph. It may hold edges. */
#define MIXED_COLOR (COLOR_COUNT - 1)

/* The vertices along a line, on which neighbours are mostly close. */
typedef struct Positions {
    uint32_t *starts; /* by vertex; below `length`, and spread about evenly */
    size_t length;
} Positions;

typedef struct ColoredGraph {
    Graph graph; /* without sizes */

    /* By vertex: so many of its arcs, the first, go to vertices before it by colour and number. */
    uint32_t *earlier_counts;
    size_t region_count;
    Vertex *starts; /* of the runs: [region][colour], and the end */
} ColoredGraph;

/* Sets each vertex's number in the copy in `places`. */
ColoredGraph colored_graph_create(Host *host, const Graph *graph, Positions positions,
                                  Vertex *places);
void colored_graph_free(Host *host, ColoredGraph *colored);

static inline Share colored_run(const ColoredGraph *colored, size_t region, size_t color)
{
    const Vertex *start = &colored->starts[region * COLOR_COUNT + color];

    return (Share){start[0], start[1]};
}

#endif
