/* The community of some seeds, from the neighbour lists of its members and their surroundings. */
#ifndef PCON_AROUND_H
#define PCON_AROUND_H

#include "search/around/community.h"

/* The budget: members beside the seeds unless max_size is given, and arcs read for each. */
#define MEMBER_BUDGET 1000
#define ARCS_PER_MEMBER 1000

typedef struct AroundLimits {
    size_t min_size;
    size_t max_size; /* at least min_size and the number of seeds; or 0 for none */
} AroundLimits;

/* Takes over the seeds' whole lists, of which there is at least one. */
Community around_find(Host *host, NeighborSource *source, NeighborLists seeds, AroundLimits limits);

#endif
