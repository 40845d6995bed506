#include "pg/server.h"

#include "graph/unit_weights.h"
#include "pg/call/unit_graph.h"

Graph *call_unit_graph(Call *call)
{
    LoadedGraph *loaded = call->loaded;

    if (loaded->unit_graph)
        return loaded->unit_graph;
    if (!call->graph->weights || !unit_weights_are_exact(call->host, call->graph))
        return loaded->unit_graph = call->graph;

    Graph *view = HOST_ARRAY(call->host, Graph, 1);

    *view = unit_weights_create(call->host, call->graph);
    return loaded->unit_graph = view;
}

Cluster call_measure_on(Call *call, Graph *graph, Cluster cluster)
{
    if (call_unit_graph(call) == call->graph)
        return cluster;

    Cluster measured = cluster_create(call->host, graph, cluster.members, cluster.measure.size);

    cluster_free(call->host, &cluster);
    return measured;
}
