#include "cluster/spectral/vertex_pass.h"

#include "base/threads.h"

/* A solver runs thousands of passes, so a smaller one does not pay for waking a thread. */
#define LEAST_DIVIDED_VERTICES 16384

/* Some passes read the arcs, so those count too. */
#define ARCS_PER_VERTEX 8

#define BLOCK_COUNT 32

typedef struct Passing {
    const Graph *graph;
    BlockPass pass;
    const void *context;
    PassSums sums[BLOCK_COUNT];
} Passing;

static void pass_block(Host *host, void *context, size_t index)
{
    Passing *passing = context;
    size_t count = passing->graph->vertex_count;
    Block block = {share_begin(count, BLOCK_COUNT, index),
                   share_begin(count, BLOCK_COUNT, index + 1)};

    passing->sums[index] = passing->pass(host, passing->graph, passing->context, block);
}

PassSums run_vertex_pass(Host *host, const Graph *graph, BlockPass pass, const void *context)
{
    if (graph->vertex_count + graph_arc_count(graph) / ARCS_PER_VERTEX < LEAST_DIVIDED_VERTICES)
        return pass(host, graph, context, (Block){0, graph->vertex_count});

    Passing passing = {graph, pass, context};
    PassSums total = NO_SUMS;

    run_parallel(host, graph_arc_count(graph), BLOCK_COUNT, pass_block, &passing);
    for (size_t block = 0; block < BLOCK_COUNT; block++) {
        for (size_t i = 0; i < MAX_PASS_SUMS; i++)
            total.of[i] += passing.sums[block].of[i];
    }
    return total;
}
