#include "cluster/peel/peel.h"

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
