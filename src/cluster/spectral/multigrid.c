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

#define ITEMS_PER_TASK 8192

typedef struct GridLevel {
    ColoredGraph colored;
    Vertex *parents;                 /* in the next level */
    GroupMembers children;           /* in the one before */
    size_t task_counts[COLOR_COUNT]; /* for smoothing; 0 if the colour is not used */
    double *per_diagonal;
    double *right_side; /* the first level uses the caller's */
    double *solution;
    double *residual; /* one array for all levels */
} GridLevel;

typedef struct Smoothing {
    const GridLevel *level;
    size_t color;
    bool backwards;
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

static size_t smoothing_task_count(const ColoredGraph *colored, size_t color)
{
    size_t items = 0;

    for (size_t region = 0; region < colored->region_count; region++) {
        Share run = colored_run(colored, region, color);

        items += colored->graph.offsets[run.end] - colored->graph.offsets[run.begin] + run.end -
                 run.begin;
    }

    size_t most = color == MIXED_COLOR ? 1 : colored->region_count;

    return items == 0 ? 0 : lesser(items / ITEMS_PER_TASK + 1, most);
}

/* Copies the hierarchy's top, given the places of the level above it. Returns its own. */
static Vertex *copy_level(Host *host, const Hierarchy *hierarchy, GridLevel *level,
                          const Vertex *parents, Positions positions)
{
    const Graph *graph = hierarchy_top(hierarchy);
    size_t count = graph->vertex_count;
    Vertex *places = HOST_ARRAY(host, Vertex, count);

    level->colored = colored_graph_create(host, graph, positions, places);
    for (size_t color = 0; color < COLOR_COUNT; color++)
        level->task_counts[color] = smoothing_task_count(&level->colored, color);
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

/* Hands each group's stretch of the line to its members, in turn. NULL `groups` are all one. */
static void divide_stretches(Host *host, const Graph *graph, const Vertex *groups,
                             Positions *positions)
{
    uint32_t *starts = HOST_ARRAY(host, uint32_t, graph->vertex_count);

    FOR_VERTICES (host, v, graph) {
        uint32_t *next = &positions->starts[groups ? groups[v] : 0];

        starts[v] = *next;
        *next += (uint32_t)graph_size(graph, v);
    }
    host_free(host, positions->starts);
    positions->starts = starts;
}

/* Drops the top level, and returns for each vertex below it the place of its parent. */
static Vertex *descend(Host *host, Hierarchy *hierarchy, const Vertex *places, Positions *positions)
{
    size_t below = hierarchy->level_count - 2;
    Vertex *parents = HOST_ARRAY(host, Vertex, hierarchy->graphs[below]->vertex_count);

    FOR_VERTICES (host, v, hierarchy->graphs[below])
        parents[v] = places[hierarchy->parents[below][v]];
    divide_stretches(host, hierarchy->graphs[below], hierarchy->parents[below], positions);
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
    Positions positions = {HOST_ARRAY(host, uint32_t, 1), graph->vertex_count};

    divide_stretches(host, hierarchy_top(&hierarchy), NULL, &positions);

    Vertex *places = copy_level(host, &hierarchy, &levels[count - 1], NULL, positions);

    while (hierarchy.level_count > 1) {
        Vertex *parents = descend(host, &hierarchy, places, &positions);

        host_free(host, places);
        places =
            copy_level(host, &hierarchy, &levels[hierarchy.level_count - 1], parents, positions);
        host_free(host, parents);
    }
    host_free(host, positions.starts);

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

/* The solution starts from zero, so later neighbours add nothing. */
static void smooth_forwards(Host *host, const GridLevel *level, Share run)
{
    const Graph graph = level->colored.graph;

    for (size_t v = run.begin; v < run.end; v++) {
        size_t begin = graph.offsets[v];
        double sum = sum_over_arcs(host, &graph, begin, begin + level->colored.earlier_counts[v],
                                   level->solution);

        level->solution[v] = (level->right_side[v] + sum) * level->per_diagonal[v];
    }
}

static void smooth_backwards(Host *host, const GridLevel *level, Share run)
{
    const Graph graph = level->colored.graph;

    for (size_t v = run.end; v-- > run.begin;) {
        double sum =
            sum_over_arcs(host, &graph, graph.offsets[v], graph.offsets[v + 1], level->solution);

        level->solution[v] = (level->right_side[v] + sum) * level->per_diagonal[v];
    }
}

static void smooth_regions(Host *host, void *context, size_t task)
{
    const Smoothing *job = context;
    const GridLevel *level = job->level;
    Share regions = share_of(level->colored.region_count, level->task_counts[job->color], task);

    for (size_t i = 0; i < regions.end - regions.begin; i++) {
        if (job->backwards)
            smooth_backwards(host, level,
                             colored_run(&level->colored, regions.end - 1 - i, job->color));
        else
            smooth_forwards(host, level,
                            colored_run(&level->colored, regions.begin + i, job->color));
    }
}

static void smooth(Host *host, const GridLevel *level, bool backwards)
{
    for (size_t i = 0; i < COLOR_COUNT; i++) {
        Smoothing job = {level, backwards ? MIXED_COLOR - i : i, backwards};

        if (level->task_counts[job.color] > 0)
            run_parallel(host, graph_arc_count(&level->colored.graph),
                         level->task_counts[job.color], smooth_regions, &job);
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
