#include "cluster/spectral/laplacian.h"

#include "cluster/spectral/vertex_pass.h"

typedef struct Product {
    const double *x;
    double *result;
} Product;

static PassSums multiply_block(Host *host, const Graph *graph, const void *context, Block block)
{
    Product job = *(const Product *)context;

    for (size_t v = block.begin; v < block.end; v++)
        job.result[v] = graph_volume(graph, v) * job.x[v] -
                        sum_over_arcs(host, graph, graph->offsets[v], graph->offsets[v + 1], job.x);
    return NO_SUMS;
}

void laplacian_apply(Host *host, const Graph *graph, const double *x, double *product)
{
    run_vertex_pass(host, graph, multiply_block, &(Product){x, product});
}
