/* Adds up weights by group, for one vertex's neighbourhood at a time. */
#ifndef PCON_TALLY_H
#define PCON_TALLY_H

#include <string.h>

#include "graph/graph.h"

/* The weight or 0. Compilers turn a product with a condition into a branch, which they mispredict.
 */
static inline double weight_if(bool condition, double weight)
{
    uint64_t bits;

    memcpy(&bits, &weight, sizeof(bits));
    bits &= -(uint64_t)condition;
    memcpy(&weight, &bits, sizeof(bits));
    return weight;
}

typedef struct Tally {
    double *weights; /* by group; 0 unless listed */
    Vertex *listed;  /* in order of first sight */
    size_t count;
} Tally;

static inline Tally tally_create(Host *host, size_t group_count)
{
    return (Tally){HOST_ARRAY(host, double, group_count), HOST_ARRAY(host, Vertex, group_count + 1),
                   0};
}

static inline void tally_free(Host *host, Tally *tally)
{
    host_free(host, tally->weights);
    host_free(host, tally->listed);
}

static inline void tally_add(Tally *tally, Vertex group, double weight)
{
    tally->listed[tally->count] = group;
    tally->count += tally->weights[group] == 0;
    tally->weights[group] += weight;
}

static inline void tally_neighbors(Host *host, Tally *tally, const Graph *graph, Vertex v,
                                   const Vertex *groups)
{
    size_t count = tally->count;

    FOR_ARCS (host, arc, graph, v) {
        Vertex group = groups[graph->neighbors[arc]];

        tally->listed[count] = group;
        count += tally->weights[group] == 0;
        tally->weights[group] += graph_weight(graph, arc);
    }
    tally->count = count;
}

/* Reads a listed group's weight and clears it. Take them all, then set the count to 0. */
static inline double tally_take(Tally *tally, Vertex group)
{
    double weight = tally->weights[group];

    tally->weights[group] = 0;
    return weight;
}

#endif
