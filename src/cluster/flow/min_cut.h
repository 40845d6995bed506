/*
 * A minimum cut by push-relabel (Goldberg and Tarjan 1988): highest label first, with gaps and
 * global relabelling, and no recursion. The source and the sink are implicit in each node's
 * balance: its capacity from the source less its capacity to the sink.
 */
#ifndef PCON_MIN_CUT_H
#define PCON_MIN_CUT_H

#include "graph/graph.h"

typedef struct FlowArc {
    double residual;
    uint32_t head;
    uint32_t reverse; /* counted from the head's first arc */
} FlowArc;

typedef struct FlowNode {
    double balance;
    uint64_t first_arc;
    uint32_t arc_count;
    uint32_t next_arc;
    uint32_t label;
    uint32_t next_active;
} FlowNode;

typedef struct Network {
    Host *host;
    size_t node_count;
    FlowNode *nodes;
    FlowArc *arcs; /* NULL while edges are only counted */
} Network;

/* Give every edge, call network_make_room, and give every edge again. */
Network network_create(Host *host, size_t node_count);
void network_add_edge(Network *network, uint32_t a, uint32_t b, double capacity);
void network_make_room(Network *network);
void network_free(Network *network);

/* May run again after balances have changed, and then goes on from the flow that it has. */
void network_cut(Network *network);

/* After network_cut: by node, whether it is in the smallest source side of a minimum cut. */
bool *network_smallest_source_side(const Network *network);

/* After network_cut: whether the node is in the largest source side of a minimum cut. */
static inline bool network_is_source_side(const Network *network, size_t node)
{
    return network->nodes[node].label >= network->node_count;
}

#endif
