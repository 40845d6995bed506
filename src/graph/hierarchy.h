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

    /* To hold no more coarse arcs, levels below the top may be dropped. */
    size_t max_coarse_arcs;
} Hierarchy;

Hierarchy hierarchy_create(Host *host, Graph *graph);
void hierarchy_free(Hierarchy *hierarchy);

/* Contracts the top level, and takes over the grouping. */
void hierarchy_push(Hierarchy *hierarchy, Grouping grouping);

/* Frees the top level. The one below may have been dropped. */
void hierarchy_pop(Hierarchy *hierarchy);

/* Builds the top level again if it was dropped. */
void hierarchy_restore_top(Hierarchy *hierarchy);

/* Adds levels of small connected groups until there are few vertices or they stop merging. */
void hierarchy_complete(Hierarchy *hierarchy);

/* A dropped level keeps only its vertex count. */
static inline bool level_is_dropped(const Graph *graph)
{
    return !graph->offsets;
}

static inline Graph *hierarchy_top(const Hierarchy *hierarchy)
{
    return hierarchy->graphs[hierarchy->level_count - 1];
}

#endif
