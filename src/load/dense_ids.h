/* Ranks integer ids that fill much of their range, by a bitmap and without a hash table. */
#ifndef PCON_DENSE_IDS_H
#define PCON_DENSE_IDS_H

#include "load/edge_blocks.h"

/* The rows' ends lie from `least` to `most`. End x stands for the id of sort key base + x. */
typedef struct IdWindow {
    uint64_t base;
    uint32_t least;
    uint32_t most;
} IdWindow;

bool ids_are_dense(const EdgeBlocks *rows, IdWindow window);

/* Rewrites the rows as vertices, and returns each vertex's id. */
int64_t *dense_ids_rank(Host *host, EdgeBlocks *rows, IdWindow window, size_t *vertex_count);

#endif
