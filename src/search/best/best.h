#ifndef PCON_BEST_H
#define PCON_BEST_H

#include "search/size_limits.h"

/*
 * The connected cluster of lowest conductance found within the limits, or no cluster. The rounds
 * are one fixed sequence that more effort only lengthens, so more effort is never worse.
 */
Cluster best_cluster(Host *host, Graph *graph, Limits limits, size_t effort);

#endif
