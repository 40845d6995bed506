/* A multigrid cycle that roughly inverts the Laplacian of a connected graph. */
#ifndef PCON_MULTIGRID_H
#define PCON_MULTIGRID_H

#include "graph/coloring.h"

typedef struct Multigrid {
    Host *host;
    const Graph *graph; /* a copy in another order, which all vectors follow */
    Vertex *places;     /* by given vertex: its number there */
    struct GridLevel *levels;
    size_t level_count;
} Multigrid;

Multigrid multigrid_create(Host *host, Graph *graph);
void multigrid_free(Multigrid *multigrid);

/* One symmetric V-cycle for L solution = right_side. */
void multigrid_solve(Multigrid *multigrid, double *right_side, double *solution);

#endif
