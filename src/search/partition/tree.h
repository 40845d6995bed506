/* Groups within groups. */
#ifndef PCON_TREE_H
#define PCON_TREE_H

#include "cluster/cluster_list.h"

#define NO_PARENT SIZE_MAX

typedef struct TreeNode {
    size_t level;
    size_t parent; /* an index into the clusters; NO_PARENT at level 0 */
} TreeNode;

/*
 * Connected clusters, each after its parent. Those of level 0 cover the graph. A cluster has no
 * children, or two or more that cover it.
 */
typedef struct Tree {
    ClusterList list;
    TreeNode *nodes; /* by cluster */
    size_t node_capacity;
} Tree;

/* For a loaded graph with any weights. No leaf is above `max_size`. */
Tree tree_create(Host *host, Graph *graph, size_t max_size);
void tree_free(Host *host, Tree *tree);

#endif
