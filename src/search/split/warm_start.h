/* A fixed number of parts, from the labels of an earlier run. */
#ifndef PCON_WARM_START_H
#define PCON_WARM_START_H

#include "search/split/cycles.h"

/*
 * Each vertex that has NO_VERTEX for a label takes that of the neighbours that draw it most, from
 * the labelled ones outwards. Components without any label stay so.
 */
void spread_labels(Host *host, const Graph *graph, Grouping labelling);

/* `previous` is as from labels_by_vertex. */
Candidate start_warm(Host *host, Graph *graph, Goal goal, Grouping previous, size_t effort);

#endif
