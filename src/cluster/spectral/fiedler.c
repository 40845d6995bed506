/* Inner products are weighted by degree, and every vector is kept orthogonal to the constant. */
#include "cluster/spectral/fiedler.h"

#include <math.h>

#include "cluster/spectral/laplacian.h"
#include "cluster/spectral/small_eigen.h"

/* Rounding hides any smaller residual. */
#define RESIDUAL_FLOOR 1e-13

/* Below this residual the cycle may magnify rounding more than the signal. */
#define NOISY_BELOW 1e-9

/* Above this value the graph is an expander, on which the cycle costs more than it saves. */
#define MULTIGRID_BELOW 0.2
#define MULTIGRID_TRIAL 10

/* An orthonormal basis: the vector, the new direction and the last step. */
enum {
    CURRENT,
    DIRECTION,
    LAST_STEP
};

typedef struct Solver {
    Host *host;
    Graph *graph;
    double *basis[SMALL_ORDER];
    double *products[SMALL_ORDER]; /* L times each */
    bool has_last_step;
} Solver;

/* Makes x orthogonal to the constant and to two unit vectors, and returns the share left of it. */
static double orthonormalize(Host *host, const Graph *graph, double *x, const double *a,
                             const double *b)
{
    double mean = 0;
    double along_a = 0;
    double along_b = 0;
    double before = 0;
    double after = 0;

    FOR_VERTICES (host, v, graph) {
        double mass = graph_volume(graph, v) * x[v];

        mean += mass;
        along_a += a ? mass * a[v] : 0;
        along_b += b ? mass * b[v] : 0;
        before += mass * x[v];
    }
    mean /= graph_total_volume(graph);
    FOR_VERTICES (host, v, graph) {
        x[v] -= mean + (a ? along_a * a[v] : 0) + (b ? along_b * b[v] : 0);
        after += graph_volume(graph, v) * x[v] * x[v];
    }
    if (!(after > 0 && isfinite(before)))
        return 0;

    double scale = 1 / sqrt(after);

    FOR_VERTICES (host, v, graph)
        x[v] *= scale;
    return after / before;
}

static double *random_start(Host *host, const Graph *graph)
{
    double *x = HOST_ARRAY(host, double, graph->vertex_count);
    Random random = {0};

    FOR_VERTICES (host, v, graph)
        x[v] = (random_unit(&random) - 0.5) / sqrt(graph_volume(graph, v));
    orthonormalize(host, graph, x, NULL, NULL);
    orthonormalize(host, graph, x, NULL, NULL);
    return x;
}

/* Sets the value and the residual from product = L x. `residual` may be the same array. */
static void assess(Host *host, const Graph *graph, Fiedler *result, const double *product,
                   double *residual)
{
    double value = 0;
    double squares = 0;

    FOR_VERTICES (host, v, graph)
        value += result->vector[v] * product[v];
    FOR_VERTICES (host, v, graph) {
        residual[v] = product[v] - value * graph_volume(graph, v) * result->vector[v];
        squares += residual[v] / graph_volume(graph, v) * residual[v];
    }
    result->value = value;
    result->residual = sqrt(squares);
}

/* Returns false if rounding has left no new direction. */
static bool settle_direction(Solver *solver)
{
    double *const *basis = solver->basis;
    const double *last = solver->has_last_step ? basis[LAST_STEP] : NULL;

    /* A pass that cancels most of a vector leaves it only roughly orthogonal. */
    for (int pass = 0; pass < 2; pass++) {
        if (orthonormalize(solver->host, solver->graph, basis[DIRECTION], basis[CURRENT], last) >
            1e-3)
            return true;
    }
    return false;
}

/* Moves to the combination of the basis that has the least Rayleigh quotient. */
static void take_best_step(Solver *solver)
{
    double **basis = solver->basis;
    double **products = solver->products;
    double matrix[SMALL_ORDER][SMALL_ORDER] = {{0}};
    double best[SMALL_ORDER] = {0};

    FOR_VERTICES (solver->host, v, solver->graph) {
#pragma GCC unroll 3
        for (int i = 0; i < SMALL_ORDER; i++) {
#pragma GCC unroll 3
            for (int j = i; j < SMALL_ORDER; j++)
                matrix[i][j] += basis[j][v] * products[i][v];
        }
    }
    for (int i = 0; i < SMALL_ORDER; i++) {
        for (int j = 0; j < i; j++)
            matrix[i][j] = matrix[j][i];
    }
    least_eigenvector(matrix, solver->has_last_step ? 3 : 2, best);

    /* The new vector and step are a rotation of the old vector and the move, so both stay unit. */
    double length = sqrt(best[DIRECTION] * best[DIRECTION] + best[LAST_STEP] * best[LAST_STEP]);

    solver->has_last_step = length > 0;
    for (int side = 0; side < 2 && length > 0; side++) {
        double **vectors = side == 0 ? basis : products;
        double of_direction = best[DIRECTION] / length;
        double of_last_step = best[LAST_STEP] / length;

        FOR_VERTICES (solver->host, v, solver->graph) {
            double old = vectors[CURRENT][v];
            double move =
                of_direction * vectors[DIRECTION][v] + of_last_step * vectors[LAST_STEP][v];

            vectors[CURRENT][v] = best[CURRENT] * old + length * move;
            vectors[LAST_STEP][v] = best[CURRENT] * move - length * old;
        }
    }
}

static bool cycle_pays(const Fiedler *result, double last_residual)
{
    if (result->residual < NOISY_BELOW && result->residual > 0.99 * last_residual &&
        result->iterations % 2 == 0)
        return false;
    return result->value < MULTIGRID_BELOW || result->iterations < MULTIGRID_TRIAL;
}

Fiedler fiedler_exact(Host *host, Graph *graph, double tolerance, size_t max_iterations)
{
    host_phase(host, "eigenvector", "iterations", 0);

    Multigrid multigrid = multigrid_create(host, graph);
    Solver solver = {.host = host, .graph = graph};
    Fiedler result = {.vector = random_start(host, graph)};

    for (int i = 0; i < SMALL_ORDER; i++) {
        solver.basis[i] =
            i == CURRENT ? result.vector : HOST_ARRAY(host, double, graph->vertex_count);
        solver.products[i] = HOST_ARRAY(host, double, graph->vertex_count);
    }

    double *direction = solver.basis[DIRECTION];
    double *residual = solver.products[DIRECTION];

    laplacian_apply(host, graph, result.vector, solver.products[CURRENT]);
    for (;; host->progress = ++result.iterations) {
        double last_residual = result.residual;

        assess(host, graph, &result, solver.products[CURRENT], residual);
        result.converged = result.residual <= fmax(tolerance * result.value, RESIDUAL_FLOOR);
        if (result.converged || result.iterations == max_iterations)
            break;
        if (cycle_pays(&result, last_residual))
            multigrid_solve(&multigrid, residual, direction);
        else {
            FOR_VERTICES (host, v, graph)
                direction[v] = residual[v] / graph_volume(graph, v);
        }
        if (!settle_direction(&solver)) {
            if (!solver.has_last_step)
                break;
            solver.has_last_step = false;
            continue;
        }
        laplacian_apply(host, graph, direction, solver.products[DIRECTION]);
        take_best_step(&solver);
    }
    for (int i = 0; i < SMALL_ORDER; i++) {
        if (i != CURRENT)
            host_free(host, solver.basis[i]);
        host_free(host, solver.products[i]);
    }
    multigrid_free(&multigrid);
    return result;
}

Fiedler fiedler_power(Host *host, Graph *graph, double tolerance, size_t max_iterations)
{
    double wanted = ceil(log((double)graph->vertex_count / tolerance) / tolerance);
    Fiedler result = {.converged = wanted <= (double)max_iterations};
    size_t steps = result.converged ? (size_t)wanted : max_iterations;

    host_phase(host, "eigenvector", "iterations", steps);

    double *x = result.vector = random_start(host, graph);
    double *product = HOST_ARRAY(host, double, graph->vertex_count);

    /* The lazy walk sends the one vector of a single edge to zero. */
    for (; result.iterations < steps && graph->vertex_count > 2;
         host->progress = ++result.iterations) {
        laplacian_apply(host, graph, x, product);
        FOR_VERTICES (host, v, graph)
            x[v] -= product[v] / (2 * graph_volume(graph, v));
        orthonormalize(host, graph, x, NULL, NULL);
    }
    laplacian_apply(host, graph, x, product);
    assess(host, graph, &result, product, product);
    host_free(host, product);
    return result;
}
