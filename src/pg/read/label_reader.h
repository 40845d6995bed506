/* Reads a user's table or query that pairs vertices with scores or with clusters. */
#ifndef PCON_LABEL_READER_H
#define PCON_LABEL_READER_H

#include "cluster/labels.h"
#include "pg/read/loaded_graph.h"

/* A score for each vertex, NaN where there is none. Sends a NOTICE about unknown vertices. */
double *read_scores(LoadedGraph *loaded, RowSource source);

/* A vertex that is not in the graph is an error, or else it is read as NO_VERTEX. */
Labels read_clusters(LoadedGraph *loaded, RowSource source, bool allow_unknown);

/* The type of the column that read_clusters would take for the vertices. */
Oid clusters_vertex_type(RowSource source);

#endif
