/*
 * PCon_de and PCon_core (Lin, Li and Jia 2023): remove a vertex of least score until none is left.
 * Among equal scores, the vertex whose score changed last goes first, and then the smallest.
 */
#ifndef PCON_PEEL_H
#define PCON_PEEL_H

#include "cluster/sweep.h"

typedef enum PeelMethod {
    PEEL_DEGREE_RATIO, /* remaining degree over original degree */
    PEEL_CORE          /* remaining degree */
} PeelMethod;

/*
 * Feeds every vertex to a fresh sweep. All degree ratios start at 1, so that peel begins at
 * `start`; the core peel ignores it.
 */
void peel(Sweep *sweep, PeelMethod method, Vertex start);

/* The paper's answer, or no cluster in an empty graph. `observer` may be NULL. */
Cluster peel_cluster(Host *host, Graph *graph, PeelMethod method, const SweepObserver *observer);

/*
 * The same for PEEL_DEGREE_RATIO in a graph of several components. That peel ends the first
 * vertex's component before it touches another, and no cut is better, so it rarely needs to run.
 */
Cluster peel_disconnected(Host *host, Graph *graph);

/* The two implementations. */
void peel_unweighted(Sweep *sweep, PeelMethod method, Vertex start);
void peel_weighted(Sweep *sweep, PeelMethod method, Vertex start);

#endif
