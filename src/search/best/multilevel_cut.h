/* Finds a set on a coarse graph, where one move shifts many vertices, and refines it back down. */
#ifndef PCON_MULTILEVEL_CUT_H
#define PCON_MULTILEVEL_CUT_H

#include "base/random.h"
#include "search/refine.h"

/*
 * Starts from `given`, which coarsening then respects, or from random vertices if that is no
 * cluster. The coarse levels follow `coarse_limits`, and the last one those of the refiner.
 */
Cluster multilevel_cut(Refiner *refiner, Limits coarse_limits, Cluster given, Random *random);

#endif
