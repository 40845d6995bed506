/* A pass over a graph's vertices, in blocks that may run at once, and the sums that it forms. */
#ifndef PCON_VERTEX_PASS_H
#define PCON_VERTEX_PASS_H

#include "graph/graph.h"

#define MAX_PASS_SUMS 6

typedef struct Block {
    size_t begin;
    size_t end;
} Block;

typedef struct PassSums {
    double of[MAX_PASS_SUMS];
} PassSums;

typedef PassSums (*BlockPass)(Host *host, const Graph *graph, const void *context, Block block);

#define NO_SUMS ((PassSums){{0}})

/* The graph's size alone cuts the blocks, and their sums are added in order. */
PassSums run_vertex_pass(Host *host, const Graph *graph, BlockPass pass, const void *context);

#endif
