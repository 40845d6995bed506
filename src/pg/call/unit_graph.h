/*
 * For the methods that promise an exact answer, and so may not round. Only counts and decimals
 * form the equal sums that a factor on the weights would disturb, and those need no rounding.
 */
#ifndef PCON_UNIT_GRAPH_H
#define PCON_UNIT_GRAPH_H

#include "pg/call/call.h"

/* The loaded graph in unit weights if those are exact, and else itself. It stays with the load. */
Graph *call_unit_graph(Call *call);

/* Takes over a cluster of the loaded graph or of that one, and returns it as `graph` measures it.
 */
Cluster call_measure_on(Call *call, Graph *graph, Cluster cluster);

#endif
