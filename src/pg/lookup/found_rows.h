/* Gathers the rows that look-ups return, and makes neighbour lists of them as a load would. */
#ifndef PCON_FOUND_ROWS_H
#define PCON_FOUND_ROWS_H

#include "load/repeats.h"
#include "pg/lookup/found_ids.h"
#include "search/around/neighbor_source.h"

typedef struct FoundRows {
    FoundIds ids;
    Repeats repeats;
    bool is_weighted;

    Vertex *ends; /* of each row: the vertex that it was found by, and the other */
    size_t end_capacity;
    double *weights;
    size_t weight_capacity;
    size_t count; /* with those whose ids still wait for their numbers */

    Vertex *ranks; /* by vertex; zero between calls */
    size_t rank_capacity;
} FoundRows;

FoundRows found_rows_create(ServerHost *server, EdgeIds *types, const GraphArguments *arguments);

/* Takes a row that was found by its column `end`, if it is an edge. */
void found_rows_add(FoundRows *rows, int end, const NullableDatum *fields);

/* Must follow the last row of each look-up. */
void found_rows_flush(FoundRows *rows, int end);

/* Empties `rows`. */
NeighborLists found_rows_take_lists(FoundRows *rows);

#endif
