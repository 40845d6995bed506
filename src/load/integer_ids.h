/*
 * Turns rows of 64-bit ids into rows of vertices, numbered in id order. While the ids fit one
 * window of 2^32 they are stored as they come, with no look-up, and if they prove dense a bitmap
 * ranks them at the end. Otherwise they go through a hash table.
 */
#ifndef PCON_INTEGER_IDS_H
#define PCON_INTEGER_IDS_H

#include "load/dense_ids.h"
#include "load/integer_map.h"

typedef struct IntegerIds {
    EdgeBlocks *rows;
    bool hashed;
    IdWindow window;
    IntegerMap map;
} IntegerIds;

IntegerIds integer_ids_create(EdgeBlocks *rows, uint64_t salt);

/* Adds at most BLOCK_ROWS rows, with two ids each in `ends`. */
void integer_ids_add_rows(Host *host, IntegerIds *ids, const int64_t *ends, const double *weights,
                          size_t count);

/* Rewrites the rows as vertices, and returns each vertex's id. */
int64_t *integer_ids_finish(Host *host, IntegerIds *ids, size_t *vertex_count);

#endif
