#include "pg/server.h"

#include "graph/components.h"
#include "pg/read/edge_reader.h"
#include "pg/read/graph_loader.h"
#include "pg/read/node_numbering.h"

/* The kinds must learn which vertices stay, so their numbers go through in place of the ids. */
static void keep_largest_of_nodes(LoadedGraph *loaded, Components *components)
{
    Host *host = &loaded->server->host;
    int64_t *kept = HOST_ARRAY(host, int64_t, loaded->graph.vertex_count);

    FOR_VERTICES (host, v, &loaded->graph)
        kept[v] = v;
    components_keep_largest(host, &loaded->graph, components, kept);
    node_kinds_keep(host, &loaded->kinds, kept, loaded->graph.vertex_count);
    FOR_VERTICES (host, v, &loaded->graph)
        loaded->ids[v] = loaded->ids[kept[v]];
    host_free(host, kept);
}

void load_graph(LoadedGraph *loaded, const GraphRequest *request)
{
    const GraphArguments *arguments = &request->arguments;
    Host *host = &loaded->server->host;

    /* Counting repeated rows is summing weights of 1. */
    EdgeBlocks rows = {.weighted = arguments->weight || arguments->repeats == REPEATS_SUM};
    size_t vertex_count = read_edges(loaded, request, &rows);

    if (loaded->nodes)
        vertex_count = number_nodes(loaded, &rows, vertex_count);
    loaded->graph = graph_build(host, &rows, vertex_count, arguments->repeats);

    Components components = components_find(host, &loaded->graph);

    if (arguments->largest_component && loaded->nodes)
        keep_largest_of_nodes(loaded, &components);
    else if (arguments->largest_component)
        components_keep_largest(host, &loaded->graph, &components, loaded->ids);
    host_free(host, components.roots);
    loaded->component_count = components.count;
    loaded->largest_component_size = components.largest_size;
    loaded->load_peak_bytes = loaded->server->arrays.peak_bytes;
}
