#include "pg/server.h"

#include "graph/components.h"
#include "pg/read/edge_reader.h"
#include "pg/read/graph_loader.h"

void load_graph(LoadedGraph *loaded, const GraphRequest *request)
{
    const GraphArguments *arguments = &request->arguments;
    Host *host = &loaded->server->host;

    /* Counting repeated rows is summing weights of 1. */
    EdgeBlocks rows = {.weighted = arguments->weight || arguments->repeats == REPEATS_SUM};
    size_t vertex_count = read_edges(loaded, request, &rows);

    loaded->graph = graph_build(host, &rows, vertex_count, arguments->repeats);

    Components components = components_find(host, &loaded->graph);

    if (arguments->largest_component)
        components_keep_largest(host, &loaded->graph, &components, loaded->ids);
    host_free(host, components.roots);
    loaded->component_count = components.count;
    loaded->largest_component_size = components.largest_size;
    loaded->load_peak_bytes = loaded->server->peak_bytes;
}
