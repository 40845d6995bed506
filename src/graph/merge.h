/* The plainest rule for coarsening: small connected groups along heavy edges. */
#ifndef PCON_MERGE_H
#define PCON_MERGE_H

#include "graph/merger.h"

/*
 * Vertices of different labels never merge; `labels` may be NULL. Returns NO_GROUPING where the
 * graph is small enough or would hardly shrink.
 */
Grouping merge_neighbors(Host *host, const Graph *graph, const Vertex *labels, MergeLimits limits,
                         Random *random);

#endif
