/* One independent try at the best cluster. Rounds share only what they read. */
#ifndef PCON_ROUND_H
#define PCON_ROUND_H

#include "cluster/cluster_list.h"
#include "search/best/multilevel_cut.h"

typedef enum RoundKind {
    ROUND_SWEEP,   /* the best piece of a peel */
    ROUND_PEEL,    /* and its next best pieces, all refined: the small clusters */
    ROUND_COARSEN, /* makes the first level */
    ROUND_LEVELS,  /* a multilevel cut on that: the large clusters */
    ROUND_CUT,     /* a minimum cut in a peel's last half, which finds what single moves cannot */
    ROUND_AROUND,  /* a multilevel cut around the best so far */
    ROUND_SPECTRUM /* a rough Fiedler sweep */
} RoundKind;

/* What a round starts from. */
typedef struct Known {
    const Graph *graph;
    Limits limits;
    Cluster best;        /* or no cluster */
    const Vertex *order; /* of the latest peel's pieces */
    FirstLevel first_level;
} Known;

/* What it adds; the caller takes over all of it. */
typedef struct Findings {
    ClusterList improvements; /* connected, within the limits, and each better than all before */
    Vertex *order;
    FirstLevel first_level;
} Findings;

/* `number` seeds the round's random choices. */
Findings run_round(Host *host, const Known *known, RoundKind kind, size_t number);

#define LEAST_LARGE_SIZE 100
#define LARGE_FROM_ONE_IN 32
#define LEAST_LARGE_GRAPH_ARCS 100000

/* Work on a large set costs passes over the graph. On a small one it costs next to nothing. */
static inline bool is_large_set(const Graph *graph, size_t size)
{
    return size >= LEAST_LARGE_SIZE && size >= graph->vertex_count / LARGE_FROM_ONE_IN;
}

static inline bool is_small_graph(const Graph *graph)
{
    return graph_arc_count(graph) < LEAST_LARGE_GRAPH_ARCS;
}

static inline bool has_lower_limits(const Limits *limits)
{
    return limits->min_size > 2 || limits->min_volume > 0;
}

#endif
