/*
 * Transposes adjacency lists, which also sorts them. Arcs first go to a few hundred parts, each a
 * range of vertices, and then to their lists one part at a time, so both steps stay in the cache.
 */
#ifndef PCON_TRANSPOSE_H
#define PCON_TRANSPOSE_H

#include "load/adjacency_lists.h"

#define MAX_PARTS 2048

/* Vertex v is in part v >> shift. */
typedef struct Parts {
    size_t vertex_count;
    size_t count;
    int shift;
} Parts;

Parts parts_create(size_t vertex_count, int shift);

static inline size_t parts_begin(Parts parts, size_t part)
{
    return lesser(part << parts.shift, parts.vertex_count);
}

/*
 * Writes the transpose of `from` to `to`, using `spare`, which holds as many arcs as `from`.
 * `to` may lie where `from` does.
 */
void transpose(Host *host, Parts parts, AdjacencyLists from, Arcs spare, AdjacencyLists to);

/*
 * The same, but each list of `from` is kept and follows the transposed one. The arcs of `from`
 * must be a later stretch of those of `to` that starts at least their own count further on.
 */
void transpose_and_join(Host *host, Parts parts, AdjacencyLists from, Arcs spare,
                        AdjacencyLists to);

#endif
