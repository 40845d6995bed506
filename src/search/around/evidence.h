/* How much speaks for a set as the community of its seeds. docs/algorithms.md has the formula. */
#ifndef PCON_EVIDENCE_H
#define PCON_EVIDENCE_H

#include "search/around/growing_set.h"

/* The share of the inner edges' weight that a spanning tree would not need, from 0 to 1. */
double cycle_share(const GrowingSet *set);

/* `clustering` is the cycle share of the seeds with their neighbours. */
double evidence_for(const GrowingSet *set, double rival_pull, double clustering);

/* What a set of this size or more is not expected to pass. */
double evidence_ceiling(size_t size);

/* The factor in favour of the plain neighbours, where the set is one of several circles of theirs.
 */
double evidence_of_overlap(const GrowingSet *set, const VertexList *near, double clustering);

#endif
