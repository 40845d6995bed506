/* What the search around seeds returns, measured with the true weights. */
#ifndef PCON_COMMUNITY_H
#define PCON_COMMUNITY_H

#include "search/around/growing_set.h"

typedef struct Community {
    size_t size;
    Vertex *members;    /* the source's numbers, in the order of their ids */
    double *affinities; /* in (0, 1] */
    double conductance; /* cut / volume */
} Community;

Community community_of(const GrowingSet *set);
void community_free(Host *host, Community *community);

#endif
