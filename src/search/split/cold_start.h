/* A fixed number of parts, from nothing: the contests and recombinations that an effort buys. */
#ifndef PCON_COLD_START_H
#define PCON_COLD_START_H

#include "search/split/cycles.h"

/*
 * The goal's limits must be possible, and are met. A small graph gets more work than its size would
 * earn it; `share` is its part of that, 1 unless it is one of many.
 */
Candidate start_cold(Host *host, Graph *graph, Goal goal, size_t effort, double share);

#endif
