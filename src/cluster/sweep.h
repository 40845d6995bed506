/*
 * The one sweep: vertices are taken in some order, and the best cut between those taken and the
 * rest is kept (Lin, Li and Jia 2023, stages 2 and 3). Among equal cuts the first wins.
 */
#ifndef PCON_SWEEP_H
#define PCON_SWEEP_H

#include "cluster/cluster.h"

/* Hears of each vertex as it is taken; `taken` measures all so far. */
typedef struct SweepObserver {
    void (*step)(void *context, Vertex vertex, double score, Measure taken);
    void *context;
} SweepObserver;

typedef struct Sweep {
    Host *host;
    Graph *graph;
    const SweepObserver *observer;
    bool reports_progress; /* its phase counts vertices */
    size_t min_size;       /* cuts before this many vertices are taken do not count */
    Vertex *order;
    size_t count;
    Sum volume;
    Sum cut;
    int64_t crossing; /* the edges in the cut; with none, the cut is exactly 0 */
    Measure best;
    double best_conductance;
} Sweep;

Sweep sweep_create(Host *host, Graph *graph, size_t capacity);
void sweep_free(Sweep *sweep);

/* Adds `edges` edges of that total weight to the cut; both are negative to take some out. */
static inline void sweep_change_cut(Sweep *sweep, int64_t edges, double weight)
{
    sweep->crossing += edges;
    sum_add(&sweep->cut, weight);
}

/* Takes a vertex whose edges have been given to sweep_change_cut. */
void sweep_take(Sweep *sweep, Vertex vertex, double volume, double score);

/* In an unweighted graph: a vertex with so many edges, and so many to vertices not yet taken. */
typedef struct CountedStep {
    Vertex vertex;
    uint32_t degree;
    uint32_t remaining;
} CountedStep;

/* Changes the cut and takes each vertex. Its score is `remaining`, or its ratio to `degree`. */
void sweep_take_counted(Sweep *sweep, const CountedStep *steps, size_t count, bool by_ratio);

/* Takes the vertices in this order, at the cost of their arcs. */
void sweep_take_all(Sweep *sweep, const Vertex *order, size_t count);

/* The taken side of the best cut, or no cluster. */
Cluster sweep_taken_side(const Sweep *sweep);

/* The side of the best cut with less volume; on a tie, the rest. Needs every vertex taken. */
Cluster sweep_smaller_side(const Sweep *sweep);

/* Sweeps the whole graph from the lowest score up, equal scores in vertex order. NaN goes first. */
Cluster sweep_scores(Host *host, Graph *graph, const double *scores);

#endif
