/*
 * A view of a graph whose weights have lost their unit. Scaling by a constant disturbs the last
 * bits of each weight, and with them every tie in a search. Here each weight is measured against
 * the smallest and rounded, so all multiples of one graph give the same view, bit for bit.
 *
 * Searches run on the view. Measures that are reported come from the true weights.
 */
#ifndef PCON_UNIT_WEIGHTS_H
#define PCON_UNIT_WEIGHTS_H

#include "graph/graph.h"

/*
 * Counts up to 2^17 stay exact. More bits would make it likelier that
 * some weight lies so near a threshold that scaling carries it across: now one in 10^10 does.
 */
#define UNIT_WEIGHT_BITS 16

/* No share of the total volume, and no conductance, is off by more than this part of itself. */
#define UNIT_WEIGHT_ERROR (2.0 / (1 << UNIT_WEIGHT_BITS))

/*
 * For a loaded graph, whose vertices and arcs it borrows. The largest weight is from 1 to 2, and
 * none is 0. If all come out equal, or there are none, the view is unweighted.
 */
Graph unit_weights_create(Host *host, const Graph *graph);
void unit_weights_free(Host *host, Graph *view);

/* Whether a weighted graph's view differs from it by no more than single precision can tell. */
bool unit_weights_are_exact(Host *host, const Graph *graph);

#endif
