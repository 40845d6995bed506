/* Groups of vertices, and the coarse graph in which each group is one vertex. */
#ifndef PCON_CONTRACT_H
#define PCON_CONTRACT_H

#include "graph/graph.h"

typedef struct Grouping {
    Vertex *groups; /* by vertex */
    size_t count;
} Grouping;

#define NO_GROUPING ((Grouping){NULL, 0})

/* Group g has the vertices members[starts[g]] to members[starts[g + 1] - 1], ascending. */
typedef struct GroupMembers {
    uint32_t *starts;
    Vertex *members;
} GroupMembers;

/* Every vertex in a group of its own. */
Grouping grouping_create(Host *host, size_t vertex_count);

/* Drops the empty groups, and numbers the others in the order of their smallest vertex. */
void grouping_compact(Host *host, Grouping *grouping, size_t vertex_count);

GroupMembers group_members_create(Host *host, Grouping grouping, size_t vertex_count);
void group_members_free(Host *host, GroupMembers *lists);

static inline size_t group_size(GroupMembers lists, size_t group)
{
    return lists.starts[group + 1] - lists.starts[group];
}

/* Any set of coarse vertices has the size, volume and cut of the vertices that it stands for. */
Graph graph_contract(Host *host, const Graph *graph, Grouping grouping);

#endif
