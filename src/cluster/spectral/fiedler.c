/* Every vector is kept orthogonal to the constant. */
#include "cluster/spectral/fiedler.h"

#include <math.h>

#include "base/random.h"
#include "cluster/spectral/laplacian.h"
#include "cluster/spectral/multigrid.h"
#include "cluster/spectral/vectors.h"

/* Rounding hides any smaller residual. */
#define RESIDUAL_FLOOR 1e-13

/* Below this residual the cycle may magnify rounding more than the signal. */
#define NOISY_BELOW 1e-9

/* Above this value the graph is an expander, on which the cycle costs more than it saves. */
#define MULTIGRID_BELOW 0.2
#define MULTIGRID_TRIAL 10

/* `places` may be NULL. */
static double *random_start(Host *host, const Graph *graph, const Vertex *places)
{
    double *x = HOST_ARRAY(host, double, graph->vertex_count);
    Random random = {0};

    FOR_VERTICES (host, i, graph) {
        Vertex v = places ? places[i] : (Vertex)i;

        x[v] = (random_unit(&random) - 0.5) / sqrt(graph_volume(graph, v));
    }
    orthonormalize(host, graph, x, NULL, NULL);
    orthonormalize(host, graph, x, NULL, NULL);
    return x;
}

static void assess(Host *host, const Graph *graph, Fiedler *result, const double *product,
                   double *residual)
{
    Quotient quotient = rayleigh_quotient(host, graph, result->vector, product, residual);

    result->value = quotient.value;
    result->residual = quotient.residual;
}

/* Returns false if rounding has left no new direction. */
static bool settle_direction(Host *host, const Graph *graph, const Basis *basis, bool has_last_step)
{
    const double *last = has_last_step ? basis->vectors[LAST_STEP] : NULL;

    /* A pass that cancels most of a vector leaves it only roughly orthogonal. */
    for (int pass = 0; pass < 2; pass++) {
        if (orthonormalize(host, graph, basis->vectors[DIRECTION], basis->vectors[CURRENT], last) >
            1e-3)
            return true;
    }
    return false;
}

static bool cycle_pays(const Fiedler *result, double last_residual)
{
    if (result->residual < NOISY_BELOW && result->residual > 0.99 * last_residual &&
        result->iterations % 2 == 0)
        return false;
    return result->value < MULTIGRID_BELOW || result->iterations < MULTIGRID_TRIAL;
}

static Fiedler iterate(Host *host, Multigrid *multigrid, double tolerance, size_t max_iterations)
{
    const Graph *graph = multigrid->graph;
    Basis basis;
    bool has_last_step = false;
    Fiedler result = {.vector = random_start(host, graph, multigrid->places)};

    for (int i = 0; i < SMALL_ORDER; i++) {
        basis.vectors[i] =
            i == CURRENT ? result.vector : HOST_ARRAY(host, double, graph->vertex_count);
        basis.products[i] = HOST_ARRAY(host, double, graph->vertex_count);
    }

    double *direction = basis.vectors[DIRECTION];
    double *residual = basis.products[DIRECTION];

    laplacian_apply(host, graph, result.vector, basis.products[CURRENT]);
    for (;; host->progress = ++result.iterations) {
        double last_residual = result.residual;

        assess(host, graph, &result, basis.products[CURRENT], residual);
        result.converged = result.residual <= fmax(tolerance * result.value, RESIDUAL_FLOOR);
        if (result.converged || result.iterations == max_iterations)
            break;
        if (cycle_pays(&result, last_residual))
            multigrid_solve(multigrid, residual, direction);
        else
            add_over_degree(host, graph, direction, NULL, 1, residual);
        if (!settle_direction(host, graph, &basis, has_last_step)) {
            if (!has_last_step)
                break;
            has_last_step = false;
            continue;
        }
        laplacian_apply(host, graph, direction, basis.products[DIRECTION]);
        has_last_step = take_best_step(host, graph, &basis, has_last_step ? 3 : 2);
    }
    for (int i = 0; i < SMALL_ORDER; i++) {
        if (i != CURRENT)
            host_free(host, basis.vectors[i]);
        host_free(host, basis.products[i]);
    }
    return result;
}

Fiedler fiedler_exact(Host *host, Graph *graph, double tolerance, size_t max_iterations)
{
    host_phase(host, "eigenvector", "iterations", 0);

    Multigrid multigrid = multigrid_create(host, graph);
    Fiedler result = iterate(host, &multigrid, tolerance, max_iterations);
    double *by_place = result.vector;

    result.vector = HOST_ARRAY(host, double, graph->vertex_count);
    FOR_VERTICES (host, v, graph)
        result.vector[v] = by_place[multigrid.places[v]];
    host_free(host, by_place);
    multigrid_free(&multigrid);
    return result;
}

Fiedler fiedler_power(Host *host, Graph *graph, double tolerance, size_t max_iterations)
{
    double wanted = ceil(log((double)graph->vertex_count / tolerance) / tolerance);
    Fiedler result = {.converged = wanted <= (double)max_iterations};
    size_t steps = result.converged ? (size_t)wanted : max_iterations;

    host_phase(host, "eigenvector", "iterations", steps);

    double *x = result.vector = random_start(host, graph, NULL);
    double *product = HOST_ARRAY(host, double, graph->vertex_count);

    /* The lazy walk sends the one vector of a single edge to zero. */
    for (; result.iterations < steps && graph->vertex_count > 2;
         host->progress = ++result.iterations) {
        laplacian_apply(host, graph, x, product);
        add_over_degree(host, graph, x, x, -0.5, product);
        orthonormalize(host, graph, x, NULL, NULL);
    }
    laplacian_apply(host, graph, x, product);
    assess(host, graph, &result, product, product);
    host_free(host, product);
    return result;
}
