/* Returns several clusters as rows of (cluster, vertex, conductance). */
#ifndef PCON_CLUSTER_OUTPUT_H
#define PCON_CLUSTER_OUTPUT_H

#include "cluster/cluster_list.h"
#include "cluster/labels.h"
#include "pg/call/call.h"

/* For a walk through a cluster in order, whose scattered ids it fetches ahead. */
Datum call_member(Call *call, Cluster cluster, size_t index);

/* Frees both the clusters and `previous`. */
NullableDatum call_return_clusters(Call *call, ClusterList list, Labels previous);

void report_no_cluster_within_limits(void);

#endif
