/* Merges and splits groups until all are within size limits. */
#ifndef PCON_FIT_SIZES_H
#define PCON_FIT_SIZES_H

#include "graph/grouping.h"

typedef struct Fit {
    size_t min_size;
    size_t max_size;
    size_t effort;
} Fit;

/*
 * The graph as a whole must be divisible within the limits. A group that fits stays whole, unless
 * it is the only way out for one that does not.
 */
void fit_sizes(Host *host, const Graph *graph, Grouping *grouping, Fit fit);

#endif
