/* Finds the endpoints of an edge table that were not named, by the rules in docs/reference.md. */
#ifndef PCON_ENDPOINT_GUESS_H
#define PCON_ENDPOINT_GUESS_H

#include "pg/read/graph_request.h"

/* Indexes of columns; -1 where unknown. */
typedef struct ColumnPair {
    int source;
    int target;
} ColumnPair;

/* Fills in what is unknown, or returns false. `weight` and `key_column` may be -1. */
bool guess_endpoints(ColumnPair *pair, const GraphArguments *arguments, TupleDesc columns,
                     int weight, int key_column);

#endif
