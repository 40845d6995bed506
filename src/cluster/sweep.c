#include "cluster/sweep.h"

#include <math.h>

#include "base/sort.h"
#include "graph/grouping.h"
#include "graph/vertex_set.h"

Sweep sweep_create(Host *host, Graph *graph, size_t capacity)
{
    return (Sweep){.host = host,
                   .graph = graph,
                   .order = HOST_ARRAY(host, Vertex, capacity),
                   .best_conductance = INFINITY};
}

void sweep_free(Sweep *sweep)
{
    host_free(sweep->host, sweep->order);
}

/* Appends the vertex to the order, and looks at the cut after it. */
static inline void consider(Sweep *sweep, Vertex vertex, double score, Measure taken)
{
    double conductance = conductance_of(taken);

    sweep->order[sweep->count++] = vertex;
    if (conductance < sweep->best_conductance && taken.size >= sweep->min_size &&
        taken.size < sweep->graph->vertex_count) {
        sweep->best_conductance = conductance;
        sweep->best = taken;
    }
    if (sweep->observer)
        sweep->observer->step(sweep->observer->context, vertex, score, taken);
}

void sweep_take(Sweep *sweep, Vertex vertex, double volume, double score)
{
    sweep->host->progress += sweep->reports_progress;
    sum_add(&sweep->volume, volume);
    if (sweep->crossing == 0)
        sweep->cut = (Sum){0};
    consider(sweep, vertex, score,
             (Measure){sweep->count + 1, sum_value(sweep->volume),
                       sum_difference(sweep->graph->total_volume, sweep->volume),
                       sum_nonnegative(sweep->cut)});
}

void sweep_take_counted(Sweep *sweep, const CountedStep *steps, size_t count, bool by_ratio)
{
    Sweep own = *sweep;
    int64_t total = (int64_t)own.graph->total_volume.rounded;
    int64_t volume = (int64_t)own.volume.rounded;

    for (const CountedStep *step = steps; step < steps + count; step++) {
        own.crossing += 2 * (int64_t)step->remaining - step->degree;
        volume += step->degree;
        consider(&own, step->vertex, (double)step->remaining / (by_ratio ? step->degree : 1),
                 (Measure){own.count + 1, (double)volume, (double)(total - volume),
                           (double)own.crossing});
    }
    own.volume.rounded = (double)volume;
    own.cut.rounded = (double)own.crossing;
    *sweep = own;
    sweep->host->progress += sweep->reports_progress ? count : 0;
    host_work(sweep->host, 2 * count);
}

void sweep_take_all(Sweep *sweep, const Vertex *order, size_t count)
{
    Graph *graph = sweep->graph;
    VertexSet places = vertex_set_create(sweep->host, graph, order, count);

    for (size_t i = 0; i < count; i++) {
        int64_t edges = 0;

        prefetch_later_members(graph, order, i, count);
        FOR_ARCS (sweep->host, arc, graph, order[i]) {
            int64_t change = vertex_set_place(&places, graph->neighbors[arc]) > i ? 1 : -1;

            if (graph->weights)
                sweep_change_cut(sweep, change, (double)change * graph->weights[arc]);
            else
                edges += change;
        }
        sweep_change_cut(sweep, edges, (double)edges);
        sweep_take(sweep, order[i], graph_volume(graph, order[i]), 0);
    }
    vertex_set_free(&places);
}

static Cluster side_of_cut(const Sweep *sweep, const Vertex *members, Measure measure)
{
    /* Counts are exact. Weights are added afresh, so that no running error reaches the result. */
    if (sweep->graph->weights)
        return cluster_create(sweep->host, sweep->graph, members, measure.size);
    return cluster_of_measure(sweep->host, sweep->graph, members, measure);
}

Cluster sweep_taken_side(const Sweep *sweep)
{
    return side_of_cut(sweep, sweep->order, sweep->best);
}

Cluster sweep_smaller_side(const Sweep *sweep)
{
    Measure taken = sweep->best;

    if (taken.volume < taken.rest)
        return sweep_taken_side(sweep);
    return side_of_cut(sweep, sweep->order + taken.size, other_side(taken, sweep->count));
}

Cluster sweep_scores(Host *host, Graph *graph, const double *scores)
{
    size_t count = graph->vertex_count;

    host_phase(host, "sweep", "vertices", count);

    uint64_t *keys = HOST_ARRAY(host, uint64_t, count);
    Vertex *order = HOST_ARRAY(host, Vertex, count);

    FOR_VERTICES (host, v, graph) {
        keys[v] = isnan(scores[v]) ? 0 : key_of_double(scores[v]);
        order[v] = (Vertex)v;
    }
    sort_by_key(host, keys, order, count);
    host_free(host, keys);

    Sweep sweep = sweep_create(host, graph, count);

    sweep.reports_progress = true;
    sweep_take_all(&sweep, order, count);
    host_free(host, order);

    Cluster cluster = sweep_smaller_side(&sweep);

    sweep_free(&sweep);
    return cluster;
}
