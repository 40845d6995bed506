/* The Laplacian L = D - A of a connected graph, and a multigrid cycle that roughly inverts it. */
#ifndef PCON_LAPLACIAN_H
#define PCON_LAPLACIAN_H

#include "graph/hierarchy.h"

typedef struct Multigrid {
    Hierarchy hierarchy;
    double *diagonals[MAX_LEVELS];
    double *right_sides[MAX_LEVELS]; /* the first level uses the caller's */
    double *solutions[MAX_LEVELS];
    double *residual; /* of one level at a time */
} Multigrid;

void laplacian_apply(Host *host, const Graph *graph, const double *x, double *product);

Multigrid multigrid_create(Host *host, Graph *graph);
void multigrid_free(Multigrid *multigrid);

/* One symmetric V-cycle for L solution = right_side. */
void multigrid_solve(Multigrid *multigrid, double *right_side, double *solution);

#endif
