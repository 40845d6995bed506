/* The Laplacian L = D - A of a graph. */
#ifndef PCON_LAPLACIAN_H
#define PCON_LAPLACIAN_H

#include "graph/graph.h"

/* What some arcs of one vertex add to its row of A x. */
static inline double sum_over_arcs(Host *host, const Graph *graph, size_t begin, size_t end,
                                   const double *x)
{
    const Vertex *neighbors = graph->neighbors;
    const double *weights = graph->weights;
    double sum = 0;

    if (weights) {
        FOR_RANGE (host, arc, begin, end)
            sum += weights[arc] * x[neighbors[arc]];
    } else {
        FOR_RANGE (host, arc, begin, end)
            sum += x[neighbors[arc]];
    }
    return sum;
}

void laplacian_apply(Host *host, const Graph *graph, const double *x, double *product);

#endif
