#include "cluster/peel/peel.h"

#include <math.h>

#include "graph/components.h"

/* A weight or a difference above this share of the volume outlasts the rounding of a Sum. */
#define SAFE_SHARE 1e-12

void peel(Sweep *sweep, PeelMethod method, Vertex start)
{
    if (sweep->graph->weights)
        peel_weighted(sweep, method, start);
    else
        peel_unweighted(sweep, method, start);
}

Cluster peel_cluster(Host *host, Graph *graph, PeelMethod method, const SweepObserver *observer)
{
    host_phase(host, "peel", "vertices", graph->vertex_count);

    Sweep sweep = sweep_create(host, graph, graph->vertex_count);

    sweep.reports_progress = true;
    sweep.observer = observer;
    peel(&sweep, method, 0);

    Cluster cluster = sweep_smaller_side(&sweep);

    sweep_free(&sweep);
    return cluster;
}

static bool rounding_could_matter(Host *host, const Graph *graph, Measure cut)
{
    double least = fabs(cut.volume - cut.rest);

    if (!graph->weights)
        return false;
    FOR_RANGE (host, arc, 0, graph_arc_count(graph))
        least = graph->weights[arc] < least ? graph->weights[arc] : least;
    return least <= SAFE_SHARE * graph_total_volume(graph);
}

static Measure measure_first_component(Host *host, const Graph *graph, const Vertex *roots)
{
    Sum volume = {0};
    size_t size = 0;

    FOR_VERTICES (host, v, graph) {
        sum_add(&volume, roots[v] == 0 ? graph_volume(graph, v) : 0);
        size += roots[v] == 0;
    }
    return (Measure){size, sum_value(volume), sum_difference(graph->total_volume, volume)};
}

Cluster peel_disconnected(Host *host, Graph *graph)
{
    host_phase(host, "peel", "vertices", graph->vertex_count);

    Vertex *roots = components_roots(host, graph);
    Measure first = measure_first_component(host, graph, roots);

    if (rounding_could_matter(host, graph, first)) {
        host_free(host, roots);
        return peel_cluster(host, graph, PEEL_DEGREE_RATIO, NULL);
    }

    Vertex *members = roots;
    size_t count = 0;

    FOR_VERTICES (host, v, graph) {
        if ((roots[v] == 0) == (first.volume < first.rest))
            members[count++] = (Vertex)v;
    }

    Cluster cluster = cluster_create(host, graph, members, count);

    host_free(host, members);
    return cluster;
}
