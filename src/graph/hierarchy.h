/* A graph under ever coarser versions of itself. */
#ifndef PCON_HIERARCHY_H
#define PCON_HIERARCHY_H

#include "base/random.h"
#include "graph/contract.h"

#define MAX_LEVELS 64

typedef struct Hierarchy {
    Host *host;
    size_t level_count;
    Graph *graphs[MAX_LEVELS];   /* the first is borrowed */
    Vertex *parents[MAX_LEVELS]; /* each vertex's vertex in the next level */

    /* To hold no more coarse arcs, levels below the top may be dropped until they are on top again.
     */
    size_t max_coarse_arcs;
} Hierarchy;

Hierarchy hierarchy_create(Host *host, Graph *graph);
void hierarchy_free(Hierarchy *hierarchy);

/* Contracts the top level, and takes over the grouping. */
void hierarchy_push(Hierarchy *hierarchy, Grouping grouping);

/* Frees the top level. */
void hierarchy_pop(Hierarchy *hierarchy);

/* Adds levels of small connected groups until there are few vertices or they stop merging. */
void hierarchy_complete(Hierarchy *hierarchy);

static inline Graph *hierarchy_top(const Hierarchy *hierarchy)
{
    return hierarchy->graphs[hierarchy->level_count - 1];
}

#endif
