#include "graph/coloring.h"

#include "base/sort.h"
#include "graph/grouping.h"

#define LEAST_COLORED_VERTICES 4096

#define LEAST_REGION_VERTICES 1024
#define MAX_REGIONS 32

/*
 * Within a run, the vertices of one window of positions stay together, for the cache. In a window
 * they go by their counts of arcs, so that the ends of loops over those can be predicted.
 */
#define WINDOW_BITS 12
#define COUNT_BITS 4
#define RUN_SHIFT (32 - WINDOW_BITS + 2 * COUNT_BITS)

typedef struct Copier {
    const Graph *from;
    Positions positions;
    uint8_t *colors;
    uint64_t *keys;
    Vertex *order;
    Vertex *places;
    size_t task_count;
    ColoredGraph to;
} Copier;

/* A power of two, so that the regions of a coarser graph lie over those of a finer one. */
static size_t choose_region_count(size_t vertex_count)
{
    size_t count = 1;

    while (count < MAX_REGIONS && 2 * count * LEAST_REGION_VERTICES <= vertex_count)
        count *= 2;
    return vertex_count < LEAST_COLORED_VERTICES ? 1 : count;
}

static void color_greedily(Host *host, const Graph *graph, uint8_t *colors)
{
    FOR_VERTICES (host, v, graph) {
        uint64_t unused = UINT64_MAX;

        FOR_ARCS (host, arc, graph, v)
            unused &= ~(UINT64_C(1) << colors[graph->neighbors[arc]]);
        colors[v] = (uint8_t)__builtin_ctzll(unused | UINT64_C(1) << MIXED_COLOR);
    }
}

static void set_keys(Host *host, void *context, size_t task)
{
    const Copier *copier = context;
    const Graph *graph = copier->from;
    const uint8_t *colors = copier->colors;
    size_t most = ((size_t)1 << COUNT_BITS) - 1;

    FOR_SHARE (host, v, graph->vertex_count, copier->task_count, task) {
        size_t earlier = 0;

        FOR_ARCS (host, arc, graph, v)
            earlier += colors[graph->neighbors[arc]] < colors[v];

        size_t counts = lesser(earlier, most) << COUNT_BITS |
                        lesser(graph_neighbor_count(graph, v) - earlier, most);
        size_t position =
            copier->positions.starts[v] * graph->vertex_count / copier->positions.length;
        size_t run =
            position * copier->to.region_count / graph->vertex_count * COLOR_COUNT + colors[v];

        copier->keys[v] = run << RUN_SHIFT | position >> WINDOW_BITS << 2 * COUNT_BITS | counts;
    }
}

static void order_by_run(Host *host, Copier *copier)
{
    const Graph *graph = copier->from;
    Vertex *starts = copier->to.starts;

    color_greedily(host, graph, copier->colors);
    copier->keys = LARGE_ARRAY(host, uint64_t, graph->vertex_count);
    run_parallel(host, graph_arc_count(graph), copier->task_count, set_keys, copier);
    sort_by_key(host, copier->keys, copier->order, graph->vertex_count);
    FOR_VERTICES (host, place, graph)
        starts[(copier->keys[place] >> RUN_SHIFT) + 1] = (Vertex)place + 1;
    FOR_RANGE (host, run, 0, copier->to.region_count * COLOR_COUNT)
        starts[run + 1] = (Vertex)greater(starts[run + 1], starts[run]);
    host_free(host, copier->keys);
}

/* Earlier neighbours fill a list from its front, and later ones from its back. */
static void copy_arcs(Host *host, void *context, size_t task)
{
    const Copier *copier = context;
    const Graph from = *copier->from;
    const Graph to = copier->to.graph;

    FOR_SHARE (host, v, from.vertex_count, copier->task_count, task) {
        Vertex place = copier->places[v];
        size_t front = to.offsets[place];
        size_t back = to.offsets[place + 1] - 1;
        uint64_t turn = key_of_pair(copier->colors[v], place);

        FOR_ARCS (host, arc, &from, v) {
            Vertex neighbor = copier->places[from.neighbors[arc]];
            bool is_earlier = key_of_pair(copier->colors[from.neighbors[arc]], neighbor) < turn;

            to.neighbors[front] = to.neighbors[back] = neighbor;
            if (to.weights)
                to.weights[front] = to.weights[back] = from.weights[arc];
            front += is_earlier;
            back -= !is_earlier;
        }
        copier->to.earlier_counts[place] = (uint32_t)(front - to.offsets[place]);
        if (to.volumes)
            to.volumes[place] = from.volumes[v];
    }
}

ColoredGraph colored_graph_create(Host *host, const Graph *graph, Positions positions,
                                  Vertex *places)
{
    size_t count = graph->vertex_count;
    size_t arc_count = graph_arc_count(graph);
    Copier copier = {.from = graph,
                     .positions = positions,
                     .colors = HOST_ARRAY(host, uint8_t, count),
                     .order = grouping_create(host, count).groups,
                     .places = places,
                     .task_count = task_count_for(arc_count),
                     .to.region_count = choose_region_count(count)};
    Graph *copy = &copier.to.graph;

    host_fill(host, copier.colors, MIXED_COLOR, count);
    copier.to.starts = HOST_ARRAY(host, Vertex, copier.to.region_count * COLOR_COUNT + 1);
    copier.to.starts[copier.to.region_count * COLOR_COUNT] = (Vertex)count;
    if (count >= LEAST_COLORED_VERTICES)
        order_by_run(host, &copier);
    copier.to.earlier_counts = HOST_ARRAY(host, uint32_t, count);
    *copy = (Graph){.vertex_count = count,
                    .offsets = LARGE_ARRAY(host, uint64_t, count + 1),
                    .neighbors = LARGE_ARRAY(host, Vertex, arc_count),
                    .weights = graph->weights ? LARGE_ARRAY(host, double, arc_count) : NULL,
                    .volumes = graph->volumes ? LARGE_ARRAY(host, double, count) : NULL,
                    .total_volume = graph->total_volume};
    FOR_VERTICES (host, place, graph) {
        places[copier.order[place]] = (Vertex)place;
        copy->offsets[place + 1] =
            copy->offsets[place] + graph_neighbor_count(graph, copier.order[place]);
    }
    host_free(host, copier.order);
    run_parallel(host, arc_count, copier.task_count, copy_arcs, &copier);
    host_free(host, copier.colors);
    return copier.to;
}

void colored_graph_free(Host *host, ColoredGraph *colored)
{
    graph_free(host, &colored->graph);
    host_free(host, colored->earlier_counts);
    host_free(host, colored->starts);
}
