#ifndef PCON_PARTITION_H
#define PCON_PARTITION_H

#include "cluster/cluster_list.h"
#include "search/partition/map_equation.h"

/* Connected groups with a short map equation, numbered in the order of their smallest vertex. */
Grouping partition_graph(Host *host, Graph *graph, PartitionOptions options);

/* The same groups as clusters. */
ClusterList partition_clusters(Host *host, Graph *graph, PartitionOptions options);

#endif
