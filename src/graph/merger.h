/* What the rules for coarsening share: groups under limits, and a shuffled visit. */
#ifndef PCON_MERGER_H
#define PCON_MERGER_H

#include "base/random.h"
#include "graph/contract.h"
#include "graph/tally.h"

typedef struct MergeLimits {
    size_t enough_vertices; /* a graph of so few is left as it is */
    double max_volume;      /* of a group */
    size_t max_size;
} MergeLimits;

typedef struct MergedGroup {
    double volume;
    uint32_t size;
    Vertex label;
} MergedGroup;

typedef struct Merger {
    Host *host;
    const Graph *graph;
    MergeLimits limits;
    Random *random;
    Grouping grouping;
    MergedGroup *groups;
    Tally tally;
} Merger;

/* Says whether it moved the vertex to another group. */
typedef bool (*MergeRule)(Merger *merger, Vertex v);

/* Every vertex starts alone. `labels` may be NULL. */
Merger merger_create(Host *host, const Graph *graph, const Vertex *labels, MergeLimits limits,
                     Random *random);

/* Offers each vertex to `move` in a random order, and returns how many it moved. */
size_t merger_sweep(Merger *merger, MergeRule move);

/* Frees the rest, and returns the groups; NO_GROUPING where the graph would hardly shrink. */
Grouping merger_finish(Merger *merger);

#endif
