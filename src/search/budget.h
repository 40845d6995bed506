/*
 * What an effort buys. A search runs its rounds in waves, side by side, and the count of waves
 * follows from the graph's size alone, so results repeat.
 */
#ifndef PCON_BUDGET_H
#define PCON_BUDGET_H

#include "graph/graph.h"

#define DEFAULT_EFFORT 4

/*
 * A wave is a pair of rounds. Further into a search of a large graph several pairs run at once.
 * Each round holds some arrays of the graph's size, so the cap bounds memory for any threads.
 */
#define PAIR 2
#define MAX_PAIRS 4
#define LEAST_ARCS_FOR_MORE_PAIRS 300000

/* A step of effort buys one wave, and on a small graph as many more as this size would cost. */
#define SIZE_WORTH_A_WAVE 1.5e5

/* A tiny graph has too few good clusters to use them all. */
#define LEAST_WAVE_CAP 2
#define MOST_WAVE_CAP 6
#define VERTICES_PER_WAVE 40

/* Effort 1 is a search's first round alone. */
static inline double waves_for_effort(const Graph *graph, size_t effort)
{
    double waves = 1 + SIZE_WORTH_A_WAVE / (double)(graph_arc_count(graph) + graph->vertex_count);
    double cap =
        (double)lesser(LEAST_WAVE_CAP + graph->vertex_count / VERTICES_PER_WAVE, MOST_WAVE_CAP);

    return (double)(effort - 1) * (waves < cap ? waves : cap);
}

static inline size_t pairs_at_stage(const Graph *graph, size_t stage)
{
    return graph_arc_count(graph) < LEAST_ARCS_FOR_MORE_PAIRS ? 1 : lesser(stage + 1, MAX_PAIRS);
}

#endif
