/*
 * Single moves that shorten the two-level map equation (Rosvall and Bergstrom 2008): the length of
 * a code for a random walk that has a codebook for each module. With p a module's share of the
 * volume, q its cut as such a share over `resolution`, and f(x) = x log x, that length is
 *
 *     f(sum of q) + sum of (f(p + q) - 2 f(q)) + a constant.
 */
#ifndef PCON_MAP_EQUATION_H
#define PCON_MAP_EQUATION_H

#include "graph/contract.h"

typedef struct PartitionOptions {
    double resolution;
    size_t max_size;
    const Vertex *previous; /* where to start, as from labels_by_vertex; may be NULL */
} PartitionOptions;

/*
 * Moves vertices between modules, numbered below the vertex count, until few gain. Order 0 is the
 * vertex order, which changes little from one night's graph to the next; others are scrambled.
 */
void move_between_modules(Host *host, const Graph *graph, PartitionOptions options, size_t order,
                          Vertex *modules);

/* That length, without the constant. */
double code_length(Host *host, const Graph *graph, PartitionOptions options, Vertex *modules);

#endif
