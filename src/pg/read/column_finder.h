/* Finds columns by name, and the endpoints of an edge table when they are not named. */
#ifndef PCON_COLUMN_FINDER_H
#define PCON_COLUMN_FINDER_H

#include "pg/read/graph_request.h"

/* The index of the column of that name in any letter case, or -1. */
int find_column_like(TupleDesc columns, const char *name);

/* For example "a integer, b text". */
char *list_columns(TupleDesc columns);

/* Source, target, and the weight if there is one. */
PickedColumns pick_edge_columns(const GraphRequest *request, TupleDesc columns, int key_column);

#endif
