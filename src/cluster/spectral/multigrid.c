/* The smoother is Gauss-Seidel, one colour at a time. A pass backwards makes it symmetric. */
#include "cluster/spectral/multigrid.h"

#include "base/threads.h"
#include "cluster/spectral/laplacian.h"
#include "cluster/spectral/vertex_pass.h"
#include "graph/hierarchy.h"

/* A vector that is constant on groups has too much energy, so its correction comes out short. */
#define CORRECTION_GAIN 1.6

/* This share of the volume goes on the diagonal, so that a nearly loose group stays finite. */
#define DIAGONAL_SHIFT 1e-14

#define ARCS_PER_TASK 4096
#define MAX_SMOOTHING_TASKS 32

typedef struct GridLevel {
    ColoredGraph colored;
    Vertex *parents;       /* in the next level */
    GroupMembers children; /* in the one before */
    double *per_diagonal;
    double *right_side; /* the first level uses the caller's */
    double *solution;
    double *residual; /* one array for all levels */
} GridLevel;

typedef struct Smoothing {
    const GridLevel *level;
    Block color;
    size_t task_count;
} Smoothing;

static PassSums invert_diagonal(Host *host, const Graph *graph, const void *context, Block block)
{
    const GridLevel *level = context;

    for (size_t v = block.begin; v < block.end; v++) {
        double diagonal = DIAGONAL_SHIFT * graph_volume(graph, v);

        FOR_ARCS (host, arc, graph, v)
            diagonal += graph_weight(graph, arc);
        level->per_diagonal[v] = 1 / diagonal;
    }
    return NO_SUMS;
}

/* Copies the hierarchy's top, given the places of the level above it. Returns its own. */
static Vertex *copy_level(Host *host, const Hierarchy *hierarchy, GridLevel *level,
                          const Vertex *parents)
{
    const Graph *graph = hierarchy_top(hierarchy);
    size_t count = graph->vertex_count;
    Vertex *places = HOST_ARRAY(host, Vertex, count);

    level->colored = colored_graph_create(host, graph, places);
    level->per_diagonal = HOST_ARRAY(host, double, count);
    run_vertex_pass(host, &level->colored.graph, invert_diagonal, level);
    if (hierarchy->level_count > 1) {
        level->right_side = HOST_ARRAY(host, double, count);
        level->solution = HOST_ARRAY(host, double, count);
    }
    if (parents) {
        level->parents = HOST_ARRAY(host, Vertex, count);
        FOR_VERTICES (host, v, graph)
            level->parents[places[v]] = parents[v];
        level[1].children = group_members_create(
            host, (Grouping){level->parents, level[1].colored.graph.vertex_count}, count);
    }
    return places;
}

/* Drops the top level, and returns for each vertex below it the place of its parent. */
static Vertex *descend(Host *host, Hierarchy *hierarchy, const Vertex *places)
{
    size_t below = hierarchy->level_count - 2;
    Vertex *parents = HOST_ARRAY(host, Vertex, hierarchy->graphs[below]->vertex_count);

    FOR_VERTICES (host, v, hierarchy->graphs[below])
        parents[v] = places[hierarchy->parents[below][v]];
    hierarchy_pop(hierarchy);
    return parents;
}

Multigrid multigrid_create(Host *host, Graph *graph)
{
    Hierarchy hierarchy = hierarchy_create(host, graph);

    hierarchy_complete(&hierarchy);

    /* A single vertex holds only the constant vector, which is of no use. */
    if (hierarchy.level_count > 1 && hierarchy_top(&hierarchy)->vertex_count == 1)
        hierarchy_pop(&hierarchy);

    size_t count = hierarchy.level_count;
    GridLevel *levels = HOST_ARRAY(host, GridLevel, count);
    Vertex *places = copy_level(host, &hierarchy, &levels[count - 1], NULL);

    while (hierarchy.level_count > 1) {
        Vertex *parents = descend(host, &hierarchy, places);

        host_free(host, places);
        places = copy_level(host, &hierarchy, &levels[hierarchy.level_count - 1], parents);
        host_free(host, parents);
    }

    double *residual = HOST_ARRAY(host, double, graph->vertex_count);

    for (size_t i = 0; i < count; i++)
        levels[i].residual = residual;
    return (Multigrid){host, &levels->colored.graph, places, levels, count};
}

void multigrid_free(Multigrid *multigrid)
{
    Host *host = multigrid->host;

    for (size_t i = 0; i < multigrid->level_count; i++) {
        GridLevel *level = &multigrid->levels[i];

        colored_graph_free(host, &level->colored);
        group_members_free(host, &level->children);
        host_free(host, level->parents);
        host_free(host, level->per_diagonal);
        host_free(host, i > 0 ? level->right_side : level->residual);
        host_free(host, i > 0 ? level->solution : NULL);
    }
    host_free(host, multigrid->levels);
    host_free(host, multigrid->places);
}

static Share share_of_color(const Smoothing *job, size_t task)
{
    Share share = share_of(job->color.end - job->color.begin, job->task_count, task);

    return (Share){job->color.begin + share.begin, job->color.begin + share.end};
}

/* The solution starts from zero, so later neighbours add nothing. */
static void smooth_forwards(Host *host, void *context, size_t task)
{
    const GridLevel *level = ((const Smoothing *)context)->level;
    const Graph graph = level->colored.graph;
    Share share = share_of_color(context, task);

    for (size_t v = share.begin; v < share.end; v++) {
        size_t begin = graph.offsets[v];
        double sum = sum_over_arcs(host, &graph, begin, begin + level->colored.earlier_counts[v],
                                   level->solution);

        level->solution[v] = (level->right_side[v] + sum) * level->per_diagonal[v];
    }
}

static void smooth_backwards(Host *host, void *context, size_t task)
{
    const GridLevel *level = ((const Smoothing *)context)->level;
    const Graph graph = level->colored.graph;
    Share share = share_of_color(context, task);

    for (size_t v = share.end; v-- > share.begin;) {
        double sum =
            sum_over_arcs(host, &graph, graph.offsets[v], graph.offsets[v + 1], level->solution);

        level->solution[v] = (level->right_side[v] + sum) * level->per_diagonal[v];
    }
}

static void smooth(Host *host, const GridLevel *level, bool backwards)
{
    const Graph *graph = &level->colored.graph;

    for (size_t i = 0; i <= MIXED_COLOR; i++) {
        size_t color = backwards ? MIXED_COLOR - i : i;
        Smoothing job = {
            level, {level->colored.starts[color], level->colored.starts[color + 1]}, 1};
        size_t arcs = graph->offsets[job.color.end] - graph->offsets[job.color.begin];

        if (color < MIXED_COLOR)
            job.task_count = lesser(arcs / ARCS_PER_TASK + 1, MAX_SMOOTHING_TASKS);
        if (job.color.begin < job.color.end)
            run_parallel(host, graph_arc_count(graph), job.task_count,
                         backwards ? smooth_backwards : smooth_forwards, &job);
    }
}

/* After the pass forwards, each equation lacks only what the later neighbours have become. */
static PassSums find_residual(Host *host, const Graph *graph, const void *context, Block block)
{
    const GridLevel *level = context;

    for (size_t v = block.begin; v < block.end; v++)
        level->residual[v] =
            sum_over_arcs(host, graph, graph->offsets[v] + level->colored.earlier_counts[v],
                          graph->offsets[v + 1], level->solution);
    return NO_SUMS;
}

static PassSums sum_residuals_of_children(Host *host, const Graph *graph, const void *context,
                                          Block block)
{
    const GridLevel *level = context;

    for (size_t v = block.begin; v < block.end; v++) {
        double sum = 0;

        FOR_RANGE (host, i, level->children.starts[v], level->children.starts[v + 1])
            sum += level->residual[level->children.members[i]];
        level->right_side[v] = sum;
    }
    return NO_SUMS;
}

static PassSums add_correction(Host *host, const Graph *graph, const void *context, Block block)
{
    const GridLevel *level = context;

    FOR_RANGE (host, v, block.begin, block.end)
        level->solution[v] += CORRECTION_GAIN * level[1].solution[level->parents[v]];
    return NO_SUMS;
}

void multigrid_solve(Multigrid *multigrid, double *right_side, double *solution)
{
    Host *host = multigrid->host;
    GridLevel *levels = multigrid->levels;
    size_t top = multigrid->level_count - 1;

    levels[0].right_side = right_side;
    levels[0].solution = solution;
    for (size_t i = 0; i < top; i++) {
        smooth(host, &levels[i], false);
        run_vertex_pass(host, &levels[i].colored.graph, find_residual, &levels[i]);
        run_vertex_pass(host, &levels[i + 1].colored.graph, sum_residuals_of_children,
                        &levels[i + 1]);
    }
    smooth(host, &levels[top], false);
    smooth(host, &levels[top], true);
    for (size_t i = top; i-- > 0;) {
        run_vertex_pass(host, &levels[i].colored.graph, add_correction, &levels[i]);
        smooth(host, &levels[i], true);
    }
}
