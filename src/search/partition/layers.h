/* The scales at which a graph has structure, each as a partition into connected groups. */
#ifndef PCON_LAYERS_H
#define PCON_LAYERS_H

#include "graph/grouping.h"

/* The first groups the vertices, and each other one the groups of the one before it. */
typedef struct Layers {
    Grouping *groupings;
    size_t count;
    size_t capacity;
} Layers;

/* At least one. The graph's weights should come from unit_weights.h. */
Layers layers_find(Host *host, Graph *graph);

/* Takes off the coarsest, as a grouping of the vertices. The last one leaves nothing to free. */
Grouping layers_pop(Host *host, Layers *layers, size_t vertex_count);

#endif
