/* Cuts a pass over a graph into tasks, by its size alone. */
#ifndef PCON_SHARES_H
#define PCON_SHARES_H

#include "base/threads.h"

#define ARCS_PER_SHARE 8192
#define MAX_SHARES 256

static inline size_t share_count(size_t arc_count)
{
    return lesser(arc_count / ARCS_PER_SHARE + 1, MAX_SHARES);
}

#endif
