#include "graph/coloring.h"

#include "base/sort.h"
#include "base/threads.h"
#include "graph/grouping.h"

#define LEAST_COLORED_VERTICES 4096

/*
 * Within a colour, the vertices of one window stay together, for the cache. In a window they go by
 * their counts of arcs, so that the ends of loops over those can be predicted.
 */
#define WINDOW_BITS 12
#define COUNT_BITS 4
#define COLOR_SHIFT (32 - WINDOW_BITS + 2 * COUNT_BITS)

typedef struct Copier {
    const Graph *from;
    uint8_t *colors;
    uint64_t *keys;
    Vertex *order;
    Vertex *places;
    size_t task_count;
    ColoredGraph to;
} Copier;

static uint8_t *color_greedily(Host *host, const Graph *graph)
{
    uint8_t *colors = HOST_ARRAY(host, uint8_t, graph->vertex_count);

    host_fill(host, colors, MIXED_COLOR, graph->vertex_count);
    FOR_VERTICES (host, v, graph) {
        uint64_t unused = UINT64_MAX;

        FOR_ARCS (host, arc, graph, v)
            unused &= ~(UINT64_C(1) << colors[graph->neighbors[arc]]);
        colors[v] = (uint8_t)__builtin_ctzll(unused | UINT64_C(1) << MIXED_COLOR);
    }
    return colors;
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

        copier->keys[v] =
            (uint64_t)colors[v] << COLOR_SHIFT | v >> WINDOW_BITS << 2 * COUNT_BITS | counts;
    }
}

static void order_by_color(Host *host, Copier *copier)
{
    const Graph *graph = copier->from;
    size_t *starts = copier->to.starts;

    copier->colors = color_greedily(host, graph);
    copier->keys = LARGE_ARRAY(host, uint64_t, graph->vertex_count);
    run_parallel(host, graph_arc_count(graph), copier->task_count, set_keys, copier);
    sort_by_key(host, copier->keys, copier->order, graph->vertex_count);
    FOR_VERTICES (host, v, graph)
        starts[copier->colors[v] + 1]++;
    for (size_t color = 1; color <= MIXED_COLOR; color++)
        starts[color] += starts[color - 1];
    host_free(host, copier->colors);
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

        FOR_ARCS (host, arc, &from, v) {
            Vertex neighbor = copier->places[from.neighbors[arc]];

            to.neighbors[front] = to.neighbors[back] = neighbor;
            if (to.weights)
                to.weights[front] = to.weights[back] = from.weights[arc];
            front += neighbor < place;
            back -= neighbor > place;
        }
        copier->to.earlier_counts[place] = (uint32_t)(front - to.offsets[place]);
        if (to.volumes)
            to.volumes[place] = from.volumes[v];
    }
}

ColoredGraph colored_graph_create(Host *host, const Graph *graph, Vertex *places)
{
    size_t count = graph->vertex_count;
    size_t arc_count = graph_arc_count(graph);
    Copier copier = {.from = graph,
                     .order = grouping_create(host, count).groups,
                     .places = places,
                     .task_count = task_count_for(arc_count)};
    Graph *copy = &copier.to.graph;

    if (count >= LEAST_COLORED_VERTICES)
        order_by_color(host, &copier);
    copier.to.starts[MIXED_COLOR + 1] = count;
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
    return copier.to;
}

void colored_graph_free(Host *host, ColoredGraph *colored)
{
    graph_free(host, &colored->graph);
    host_free(host, colored->earlier_counts);
}
