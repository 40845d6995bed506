#include "cluster/spectral/spectral.h"

#include "cluster/sweep.h"
#include "graph/components.h"

/* With several components the value is 0, and the largest one's indicator is such a vector. */
static Fiedler indicate_largest(Host *host, const Graph *graph, const Components *components)
{
    Fiedler result = {.vector = HOST_ARRAY(host, double, graph->vertex_count), .converged = true};

    FOR_VERTICES (host, v, graph)
        result.vector[v] = components->roots[v] != components->largest;
    return result;
}

Cluster spectral_cluster(Host *host, Graph *graph, SpectralOptions options, Fiedler *report)
{
    Components components = components_find(host, graph);

    if (components.count > 1)
        *report = indicate_largest(host, graph, &components);
    else if (options.method == SPECTRAL_EXACT)
        *report = fiedler_exact(host, graph, options.tolerance, options.max_iterations);
    else
        *report = fiedler_power(host, graph, options.tolerance, options.max_iterations);
    host_free(host, components.roots);

    Cluster cluster = sweep_scores(host, graph, report->vector);

    host_free(host, report->vector);
    report->vector = NULL;
    return cluster;
}
