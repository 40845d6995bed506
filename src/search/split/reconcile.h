/* Natural clusters within size limits, from the labels of an earlier run. */
#ifndef PCON_RECONCILE_H
#define PCON_RECONCILE_H

#include "search/split/fit_sizes.h"

/*
 * Replaces `fresh`, the result of a search from nothing, by the old clusters wherever it is not
 * clearly better. `previous` is as from labels_by_vertex.
 */
void reconcile(Host *host, const Graph *graph, Grouping *fresh, Grouping previous, Fit fit);

#endif
