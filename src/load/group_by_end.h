/* The build's first pass: from rows to lists. */
#ifndef PCON_GROUP_BY_END_H
#define PCON_GROUP_BY_END_H

#include "load/edge_blocks.h"
#include "load/transpose.h"

/* Gives each vertex its smaller neighbours in no order, with their repeats, and frees the rows. */
AdjacencyLists group_by_larger_end(Host *host, EdgeBlocks *rows, Parts parts);

#endif
