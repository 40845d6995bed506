/* Returns several clusters as rows of (cluster, vertex, conductance). */
#ifndef PCON_CLUSTER_OUTPUT_H
#define PCON_CLUSTER_OUTPUT_H

#include "cluster/cluster_list.h"
#include "cluster/labels.h"
#include "pg/call/call.h"

/* Frees both the clusters and `previous`. */
NullableDatum call_return_clusters(Call *call, ClusterList list, Labels previous);

void report_no_cluster_within_limits(void);

#endif
