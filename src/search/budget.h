/* The rounds of a search that an effort pays for. It counts operations, so results repeat. */
#ifndef PCON_BUDGET_H
#define PCON_BUDGET_H

#include "graph/graph.h"

#define DEFAULT_EFFORT 4

/* What each step of effort buys: so many passes over the graph, and more on a small one. */
#define PASSES_PER_EFFORT 12
#define BASE_WORK_PER_EFFORT 8e6
#define ROUNDS_PER_EFFORT 16

typedef struct Budget {
    double work_limit;
    size_t rounds_left;
} Budget;

/* Effort 1 is a search's first round; this is what the rest buys, from now on. */
static inline Budget budget_create(const Host *host, const Graph *graph, size_t effort)
{
    double pass = (double)(graph_arc_count(graph) + graph->vertex_count);

    return (Budget){(double)host->work +
                        (double)(effort - 1) * (PASSES_PER_EFFORT * pass + BASE_WORK_PER_EFFORT),
                    (effort - 1) * ROUNDS_PER_EFFORT};
}

/* A round that has begun runs to its end. */
static inline bool budget_allows_round(Budget *budget, Host *host)
{
    host->progress++;
    return budget->rounds_left-- > 0 && (double)host->work < budget->work_limit;
}

#endif
