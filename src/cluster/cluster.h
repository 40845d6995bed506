/* A set of vertices with its measures: what every method returns. */
#ifndef PCON_CLUSTER_H
#define PCON_CLUSTER_H

#include "graph/graph.h"

typedef struct Measure {
    size_t size;
    double volume;
    double rest; /* the volume of all other vertices */
    double cut;
} Measure;

/* With size 0 it is "no cluster". */
typedef struct Cluster {
    Vertex *members; /* ascending */
    Measure measure;
} Cluster;

/* 1 for the whole graph, as in the paper. */
static inline double conductance_of(Measure measure)
{
    double smaller = measure.volume < measure.rest ? measure.volume : measure.rest;

    return measure.cut < smaller ? measure.cut / smaller : 1.0;
}

static inline Measure other_side(Measure measure, size_t graph_size)
{
    return (Measure){graph_size - measure.size, measure.rest, measure.volume, measure.cut};
}

/* Measures from the edges, at the cost of the members' arcs. A repeated member counts once. */
Cluster cluster_create(Host *host, Graph *graph, const Vertex *members, size_t count);

/* For distinct members whose exact measures are known. */
Cluster cluster_of_measure(Host *host, const Graph *graph, const Vertex *members, Measure measure);

Cluster cluster_copy(Host *host, Cluster cluster);

/* Replaces a cluster that holds more than half of the volume by the other side of its cut. */
void cluster_take_smaller_side(Host *host, const Graph *graph, Cluster *cluster);

/* Leaves the cluster of lower conductance in `best`, and frees the other. */
void cluster_keep_better(Host *host, Cluster *best, Cluster *candidate);
void cluster_free(Host *host, Cluster *cluster);

#endif
