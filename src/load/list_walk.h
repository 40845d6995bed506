/*
 * Walks adjacency lists as stretches of arcs, and tells each arc's source. A loop for each list
 * would mispredict at its end, which on a sparse graph costs more than the arcs do.
 */
#ifndef PCON_LIST_WALK_H
#define PCON_LIST_WALK_H

#include <string.h>

#include "graph/graph.h"

#define WALK_ARCS 1024

typedef struct ListWalk {
    const uint64_t *offsets;
    size_t next_list;
    size_t end_arc;

    size_t first_arc; /* of the stretch */
    size_t count;
    Vertex sources[WALK_ARCS];
} ListWalk;

static inline void list_walk_begin(ListWalk *walk, const uint64_t *offsets, size_t first_list,
                                   size_t end_list)
{
    walk->offsets = offsets;
    walk->next_list = first_list;
    walk->end_arc = offsets[end_list];
    walk->first_arc = offsets[first_list];
    walk->count = 0;
}

/* Says whether there was another stretch. */
static inline bool list_walk_next(Host *host, ListWalk *walk)
{
    const uint64_t *offsets = walk->offsets;
    size_t first = walk->first_arc + walk->count;
    size_t count = lesser(walk->end_arc - first, WALK_ARCS);
    size_t list = walk->next_list;
    Vertex source = (Vertex)greater(list, 1) - 1;

    /* Each list marks its first arc. Empty ones are overwritten by the next. */
    memset(walk->sources, 0, count * sizeof(Vertex));
    for (; count > 0 && offsets[list] < first + count; list = host_loop_next(host, list))
        walk->sources[offsets[list] - first] = (Vertex)list;
    for (size_t i = 0; i < count; i++)
        walk->sources[i] = source = walk->sources[i] > source ? walk->sources[i] : source;
    host_work(host, count + list - walk->next_list);
    walk->next_list = list;
    walk->first_arc = first;
    walk->count = count;
    return count > 0;
}

#endif
