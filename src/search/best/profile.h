/* The network community profile (Leskovec, Lang, Dasgupta and Mahoney 2008). */
#ifndef PCON_PROFILE_H
#define PCON_PROFILE_H

#include "cluster/cluster_list.h"

/* The best connected cluster found with 1, 2 to 3, 4 to 7, ... vertices, where there is one. */
ClusterList profile_clusters(Host *host, Graph *graph);

#endif
