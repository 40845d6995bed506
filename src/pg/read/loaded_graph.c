#include "pg/server.h"

#include "pg/read/loaded_graph.h"

void loaded_graph_send_notices(LoadedGraph *loaded)
{
    if (loaded->notices_sent)
        return;
    loaded->notices_sent = true;
    if (loaded->null_rows > 0)
        ereport(NOTICE, errmsg("skipped " UINT64_FORMAT " row%s with a NULL endpoint",
                               loaded->null_rows, loaded->null_rows == 1 ? "" : "s"));
    if (loaded->component_count > 1)
        ereport(NOTICE,
                errmsg("the graph has %zu components, and a cut between them has conductance 0",
                       loaded->component_count),
                errhint("Pass largest_component => true to look inside the largest one."));
}

static int compare_with_vertex(LoadedGraph *loaded, IdType *type, Datum id, size_t v)
{
    if (type->kind == INT8OID)
        return (DatumGetInt64(id) > loaded->ids[v]) - (DatumGetInt64(id) < loaded->ids[v]);
    host_work(&loaded->server->host, 16);
    return id_compare(type, id, (Datum)loaded->ids[v]);
}

static Vertex find_between(LoadedGraph *loaded, IdType *type, Datum id, size_t low, size_t high)
{
    host_work(&loaded->server->host, 16);
    while (low < high) {
        size_t middle = low + (high - low) / 2;
        int order = compare_with_vertex(loaded, type, id, middle);

        if (order == 0)
            return (Vertex)middle;
        if (order < 0)
            high = middle;
        else
            low = middle + 1;
    }
    return NO_VERTEX;
}

Vertex loaded_graph_find(LoadedGraph *loaded, Datum id)
{
    NodeReading *nodes = loaded->nodes;
    NodeFields fields;

    if (!nodes)
        return find_between(loaded, &loaded->id_type, id, 0, loaded->graph.vertex_count);
    if (!node_split(nodes->node, id, &fields))
        return NO_VERTEX;

    NodeKind kind = node_kinds_find(&loaded->kinds, fields.kind);

    return find_between(loaded, &nodes->plain_type, fields.id, kind.begin, kind.end);
}

Vertex loaded_graph_require(LoadedGraph *loaded, Datum id, const char *role)
{
    Vertex v = loaded_graph_find(loaded, id);

    if (v == NO_VERTEX)
        ereport(ERROR, errcode(ERRCODE_INVALID_PARAMETER_VALUE),
                errmsg("%s %s is not in the graph", role, id_text(loaded->id_type.kind, id)),
                errhint("A vertex is in the graph if it has an edge to another vertex, and under "
                        "largest_component only if it is in that component."));
    return v;
}
