/*
 * Brings a partition to rest: moves vertices, and splits and merges modules, but only for more than
 * the rules' margin. A fresh partition is settled with a small margin, and an earlier one with a
 * large one. So what was settled once stays as it is until the graph around it really changes.
 */
#ifndef PCON_SETTLE_H
#define PCON_SETTLE_H

#include "graph/grouping.h"
#include "search/partition/modules.h"

/*
 * For any labels below the vertex count of a graph that is not coarse. Leaves connected groups,
 * numbered in the order of their smallest vertex. Returns the number of single moves and of
 * vertices that were split off.
 */
size_t settle(Host *host, const Graph *graph, SearchRules rules, Grouping *grouping);

#endif
