#include "cluster/spectral/laplacian.h"

#include "cluster/spectral/vertex_pass.h"

/* A vector that is constant on groups has too much energy, so its correction comes out short. */
#define CORRECTION_GAIN 1.6

/* This share of the volume goes on the diagonal, so that a nearly loose group stays finite. */
#define DIAGONAL_SHIFT 1e-14

typedef struct Product {
    const double *x;
    double *result;
    const double *diagonal; /* for a residual */
    const double *right_side;
} Product;

/* Row v of A x. */
static inline double sum_neighbors(Host *host, const Graph *graph, size_t v, const double *x)
{
    const Vertex *neighbors = graph->neighbors;
    const double *weights = graph->weights;
    double sum = 0;

    if (weights) {
        FOR_ARCS (host, arc, graph, v)
            sum += weights[arc] * x[neighbors[arc]];
    } else {
        FOR_ARCS (host, arc, graph, v)
            sum += x[neighbors[arc]];
    }
    return sum;
}

static PassSums multiply_block(Host *host, const Graph *graph, const void *context, Block block)
{
    Product job = *(const Product *)context;

    for (size_t v = block.begin; v < block.end; v++)
        job.result[v] = graph_volume(graph, v) * job.x[v] - sum_neighbors(host, graph, v, job.x);
    return NO_SUMS;
}

void laplacian_apply(Host *host, const Graph *graph, const double *x, double *product)
{
    run_vertex_pass(host, graph, multiply_block, &(Product){x, product});
}

Multigrid multigrid_create(Host *host, Graph *graph)
{
    Multigrid multigrid = {.hierarchy = hierarchy_create(host, graph)};
    Hierarchy *hierarchy = &multigrid.hierarchy;

    hierarchy_complete(hierarchy);

    /* A single vertex holds only the constant vector, which is of no use. */
    if (hierarchy->level_count > 1 && hierarchy_top(hierarchy)->vertex_count == 1)
        hierarchy_pop(hierarchy);
    for (size_t level = 0; level < hierarchy->level_count; level++) {
        const Graph *coarse = hierarchy->graphs[level];
        double *diagonal = HOST_ARRAY(host, double, coarse->vertex_count);

        FOR_VERTICES (host, v, coarse) {
            diagonal[v] = DIAGONAL_SHIFT * graph_volume(coarse, v);
            FOR_ARCS (host, arc, coarse, v)
                diagonal[v] += graph_weight(coarse, arc);
        }
        multigrid.diagonals[level] = diagonal;
        if (level > 0) {
            multigrid.right_sides[level] = HOST_ARRAY(host, double, coarse->vertex_count);
            multigrid.solutions[level] = HOST_ARRAY(host, double, coarse->vertex_count);
        }
    }
    multigrid.residual = HOST_ARRAY(host, double, graph->vertex_count);
    return multigrid;
}

void multigrid_free(Multigrid *multigrid)
{
    Host *host = multigrid->hierarchy.host;

    host_free(host, multigrid->residual);
    host_free(host, multigrid->diagonals[0]);
    for (size_t level = 1; level < multigrid->hierarchy.level_count; level++) {
        host_free(host, multigrid->diagonals[level]);
        host_free(host, multigrid->right_sides[level]);
        host_free(host, multigrid->solutions[level]);
    }
    hierarchy_free(&multigrid->hierarchy);
}

/*
 * One Gauss-Seidel pass. Going back the other way makes the cycle symmetric. It stays on one
 * thread: in blocks that see each other late it costs a third more, in further iterations.
 */
static void smooth(const Multigrid *multigrid, size_t level, bool backwards)
{
    Host *host = multigrid->hierarchy.host;
    const Graph *graph = multigrid->hierarchy.graphs[level];
    const double *right_side = multigrid->right_sides[level];
    const double *diagonal = multigrid->diagonals[level];
    double *x = multigrid->solutions[level];

    for (size_t i = 0; i < graph->vertex_count; i++) {
        size_t v = backwards ? graph->vertex_count - 1 - i : i;

        x[v] = (right_side[v] + sum_neighbors(host, graph, v, x)) * (1 / diagonal[v]);
    }
}

static PassSums find_residual(Host *host, const Graph *graph, const void *context, Block block)
{
    Product job = *(const Product *)context;

    for (size_t v = block.begin; v < block.end; v++)
        job.result[v] =
            job.right_side[v] - job.diagonal[v] * job.x[v] + sum_neighbors(host, graph, v, job.x);
    return NO_SUMS;
}

static void restrict_residual(const Multigrid *multigrid, size_t level)
{
    const Hierarchy *hierarchy = &multigrid->hierarchy;
    const Graph *graph = hierarchy->graphs[level];
    double *coarse = multigrid->right_sides[level + 1];
    Product job = {multigrid->solutions[level], multigrid->residual, multigrid->diagonals[level],
                   multigrid->right_sides[level]};

    run_vertex_pass(hierarchy->host, graph, find_residual, &job);
    host_fill(hierarchy->host, coarse, 0,
              hierarchy->graphs[level + 1]->vertex_count * sizeof(double));
    FOR_VERTICES (hierarchy->host, v, graph)
        coarse[hierarchy->parents[level][v]] += job.result[v];
}

void multigrid_solve(Multigrid *multigrid, double *right_side, double *solution)
{
    const Hierarchy *hierarchy = &multigrid->hierarchy;
    size_t top = hierarchy->level_count - 1;

    multigrid->right_sides[0] = right_side;
    multigrid->solutions[0] = solution;
    for (size_t level = 0; level <= top; level++) {
        host_fill(hierarchy->host, multigrid->solutions[level], 0,
                  hierarchy->graphs[level]->vertex_count * sizeof(double));
        smooth(multigrid, level, false);
        if (level < top)
            restrict_residual(multigrid, level);
    }
    smooth(multigrid, top, true);
    for (size_t level = top; level-- > 0;) {
        FOR_VERTICES (hierarchy->host, v, hierarchy->graphs[level])
            multigrid->solutions[level][v] +=
                CORRECTION_GAIN * multigrid->solutions[level + 1][hierarchy->parents[level][v]];
        smooth(multigrid, level, true);
    }
}
