#include "cluster/spectral/vectors.h"

#include <math.h>

#include "cluster/spectral/vertex_pass.h"

/* A pass reads a and b, and may write x. */
typedef struct Operands {
    double *x;
    const double *a;
    const double *b;
    double factors[3];
} Operands;

typedef struct Rotation {
    const Basis *basis;
    double of_current;
    double of_move;
    double of_direction; /* in the move */
    double of_last_step;
} Rotation;

/* The products of x with the constant, a, b and itself. */
static PassSums project_x(Host *host, const Graph *graph, const void *context, Block block)
{
    Operands job = *(const Operands *)context;
    PassSums sums = NO_SUMS;

    FOR_RANGE (host, v, block.begin, block.end) {
        double mass = graph_volume(graph, v) * job.x[v];

        sums.of[0] += mass;
        sums.of[1] += job.a ? mass * job.a[v] : 0;
        sums.of[2] += job.b ? mass * job.b[v] : 0;
        sums.of[3] += mass * job.x[v];
    }
    return sums;
}

/* Takes multiples of the constant, a and b from x, and sums its squares. */
static PassSums reduce_x(Host *host, const Graph *graph, const void *context, Block block)
{
    Operands job = *(const Operands *)context;
    double squares = 0;

    FOR_RANGE (host, v, block.begin, block.end) {
        job.x[v] -= job.factors[0] + (job.a ? job.factors[1] * job.a[v] : 0) +
                    (job.b ? job.factors[2] * job.b[v] : 0);
        squares += graph_volume(graph, v) * job.x[v] * job.x[v];
    }
    return (PassSums){{squares}};
}

static PassSums scale_x(Host *host, const Graph *graph, const void *context, Block block)
{
    Operands job = *(const Operands *)context;

    FOR_RANGE (host, v, block.begin, block.end)
        job.x[v] *= job.factors[0];
    return NO_SUMS;
}

double orthonormalize(Host *host, const Graph *graph, double *x, const double *a, const double *b)
{
    PassSums along = run_vertex_pass(host, graph, project_x, &(Operands){x, a, b});
    Operands reduction = {
        x, a, b, {along.of[0] / graph_total_volume(graph), along.of[1], along.of[2]}};
    double before = along.of[3];
    double after = run_vertex_pass(host, graph, reduce_x, &reduction).of[0];

    if (!(after > 0 && isfinite(before)))
        return 0;
    run_vertex_pass(host, graph, scale_x, &(Operands){x, .factors = {1 / sqrt(after)}});
    return after / before;
}

static PassSums multiply_a_by_b(Host *host, const Graph *graph, const void *context, Block block)
{
    Operands job = *(const Operands *)context;
    double sum = 0;

    FOR_RANGE (host, v, block.begin, block.end)
        sum += job.a[v] * job.b[v];
    return (PassSums){{sum}};
}

/* Sets x to the residual of the vector a with the product b, and sums its squares. */
static PassSums set_residual(Host *host, const Graph *graph, const void *context, Block block)
{
    Operands job = *(const Operands *)context;
    double squares = 0;

    FOR_RANGE (host, v, block.begin, block.end) {
        job.x[v] = job.b[v] - job.factors[0] * graph_volume(graph, v) * job.a[v];
        squares += job.x[v] / graph_volume(graph, v) * job.x[v];
    }
    return (PassSums){{squares}};
}

Quotient rayleigh_quotient(Host *host, const Graph *graph, const double *x, const double *product,
                           double *residual)
{
    Operands job = {residual, x, product};

    job.factors[0] = run_vertex_pass(host, graph, multiply_a_by_b, &job).of[0];
    return (Quotient){job.factors[0], sqrt(run_vertex_pass(host, graph, set_residual, &job).of[0])};
}

/* The upper triangle of L in the basis, row by row. */
static PassSums project_laplacian(Host *host, const Graph *graph, const void *context, Block block)
{
    Basis basis = *(const Basis *)context;
    PassSums sums = NO_SUMS;

    FOR_RANGE (host, v, block.begin, block.end) {
        int entry = 0;

#pragma GCC unroll 3
        for (int i = 0; i < SMALL_ORDER; i++) {
#pragma GCC unroll 3
            for (int j = i; j < SMALL_ORDER; j++)
                sums.of[entry++] += basis.vectors[j][v] * basis.products[i][v];
        }
    }
    return sums;
}

/* The new vector and step are a rotation of the old vector and the move, so both stay unit. */
static PassSums rotate_basis(Host *host, const Graph *graph, const void *context, Block block)
{
    Rotation job = *(const Rotation *)context;

    for (int side = 0; side < 2; side++) {
        double *const *vectors = side == 0 ? job.basis->vectors : job.basis->products;

        FOR_RANGE (host, v, block.begin, block.end) {
            double old = vectors[CURRENT][v];
            double move =
                job.of_direction * vectors[DIRECTION][v] + job.of_last_step * vectors[LAST_STEP][v];

            vectors[CURRENT][v] = job.of_current * old + job.of_move * move;
            vectors[LAST_STEP][v] = job.of_current * move - job.of_move * old;
        }
    }
    return NO_SUMS;
}

bool take_best_step(Host *host, const Graph *graph, const Basis *basis, int order)
{
    PassSums triangle = run_vertex_pass(host, graph, project_laplacian, basis);
    double matrix[SMALL_ORDER][SMALL_ORDER];
    double best[SMALL_ORDER] = {0};

    for (int i = 0, entry = 0; i < SMALL_ORDER; i++) {
        for (int j = i; j < SMALL_ORDER; j++)
            matrix[i][j] = matrix[j][i] = triangle.of[entry++];
    }
    least_eigenvector(matrix, order, best);

    double length = sqrt(best[DIRECTION] * best[DIRECTION] + best[LAST_STEP] * best[LAST_STEP]);

    if (length > 0)
        run_vertex_pass(host, graph, rotate_basis,
                        &(Rotation){basis, best[CURRENT], length, best[DIRECTION] / length,
                                    best[LAST_STEP] / length});
    return length > 0;
}

static PassSums add_b_over_degree(Host *host, const Graph *graph, const void *context, Block block)
{
    Operands job = *(const Operands *)context;

    FOR_RANGE (host, v, block.begin, block.end)
        job.x[v] = (job.a ? job.a[v] : 0) + job.factors[0] * job.b[v] / graph_volume(graph, v);
    return NO_SUMS;
}

void add_over_degree(Host *host, const Graph *graph, double *x, const double *start, double factor,
                     const double *y)
{
    run_vertex_pass(host, graph, add_b_over_degree, &(Operands){x, start, y, {factor}});
}
