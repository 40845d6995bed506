/* Neighbour lists from look-ups. It serves one call, and its memory goes with the host. */
#ifndef PCON_LOOKUP_SOURCE_H
#define PCON_LOOKUP_SOURCE_H

#include "graph/vertex_list.h"
#include "pg/lookup/found_rows.h"
#include "pg/lookup/lookup_plans.h"

typedef struct LookupSource {
    NeighborSource source;
    LookupPlans *plans;
    FoundRows rows;
    MemoryContext scratch; /* for the keys of one look-up */

    /* Apart from the rows' ids, since a seed may be spelled as no row spells it. */
    FoundIds seed_ids;
    VertexList seeds;
} LookupSource;

LookupSource lookup_source_create(ServerHost *server, LookupPlans *plans,
                                  const GraphArguments *arguments);

/* Takes a value of the vertex type. */
void lookup_source_add_seed(LookupSource *lookups, Datum seed);

/* The whole lists of the seeds that have edges. */
NeighborLists lookup_source_read_seeds(LookupSource *lookups);

#endif
