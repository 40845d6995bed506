/* Chooses whose lists to read next, within a budget. */
#ifndef PCON_EXPLORATION_H
#define PCON_EXPLORATION_H

#include "search/around/growing_set.h"

/* A vertex with more neighbours is a hub. */
#define MOST_NEIGHBORS 5000

/*
 * Reads up to `wanted` of the unread vertices with the most links, a batch at a time, for as long
 * as the cost of the surroundings is below `budget`.
 */
void explore_frontier(GrowingSet *set, size_t wanted, size_t budget);

/* Reads the whole list of the hub with the most links. False if no hub has any. */
bool explore_hub(GrowingSet *set);

#endif
