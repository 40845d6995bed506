/* Returns several clusters as rows of (cluster, vertex, conductance). */
#ifndef PCON_CLUSTER_OUTPUT_H
#define PCON_CLUSTER_OUTPUT_H

#include "cluster/cluster_list.h"
#include "cluster/labels.h"
#include "pg/call/call.h"

/* The rows of the argument `previous`; none if it is NULL. Read it before the long work. */
Labels call_previous_argument(Call *call, int own_index);

/* Frees both the clusters and `previous`. */
NullableDatum call_return_clusters(Call *call, ClusterList list, Labels previous);

#endif
