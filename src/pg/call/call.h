/*
 * What every function that reads a graph shares. Its body checks its own arguments, calls
 * call_load, runs a kernel and returns rows; the rest, errors included, is handled here.
 */
#ifndef PCON_CALL_H
#define PCON_CALL_H

#include "cluster/cluster.h"
#include "pg/call/arguments.h"
#include "pg/call/result_store.h"
#include "pg/read/loaded_graph.h"

typedef struct Call {
    FunctionCallInfo fcinfo;
    const NullableDatum *own; /* the arguments between edges and source */
    GraphRequest request;
    ResultStore rows;
    bool quiet; /* set before call_load for no notices about the graph */

    /* Set by call_load. */
    LoadedGraph *loaded;
    Graph *graph;
    Host *host;
} Call;

/* The result of a scalar function; a set-returning one gives NO_VALUE. */
typedef NullableDatum (*CallBody)(Call *call);
#define NO_VALUE ((NullableDatum){.isnull = true})

Datum call_run(FunctionCallInfo fcinfo, int own_count, const char *columns, CallBody body);

/*
 * Defines the entry point of a function and of its twin; the body follows. `columns` is as in
 * result_store_begin, or NULL for a scalar.
 */
#define GRAPH_FUNCTION(name, own_count, columns)                                                   \
    static NullableDatum name##_body(Call *call);                                                  \
    PCON_EXPORT(name);                                                                             \
    Datum name(PG_FUNCTION_ARGS)                                                                   \
    {                                                                                              \
        return call_run(fcinfo, own_count, columns, name##_body);                                  \
    }                                                                                              \
    static NullableDatum name##_body(Call *call)

/* Loads the graph, or reuses the statement's. Returns false if it has no edges. */
bool call_load(Call *call);

Datum call_vertex(Call *call, Vertex v);
void call_add_row(Call *call, Datum *values, bool *nulls);

/* Returns (vertex, conductance) for each member, and frees the cluster. */
NullableDatum call_return_cluster(Call *call, Cluster cluster);

/* The vertices that an array argument names; `role` is "seed" or "member". NULL is empty. */
Cluster call_cluster_argument(Call *call, int own_index, const char *role);

/* The same, where no vertex or every vertex is an error. */
Cluster call_proper_cluster_argument(Call *call, int own_index, const char *role);

/* A relation argument and the query argument that follows it. */
RowSource call_source_argument(Call *call, int own_index, const char *name);

#endif
