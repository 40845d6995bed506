/*
 * The Fiedler vector of a connected graph: the solution of L x = value D x for the second least
 * value. It is the normalised Laplacian's second eigenvector over the square root of the degree.
 */
#ifndef PCON_FIEDLER_H
#define PCON_FIEDLER_H

#include "graph/graph.h"

typedef struct Fiedler {
    double *vector; /* the caller frees it */
    double value;
    double residual; /* of the unit eigenvector of the normalised Laplacian */
    size_t iterations;
    bool converged;
} Fiedler;

/* By LOBPCG (Knyazev 2001), until the residual is at most `tolerance` times the value. */
Fiedler fiedler_exact(Host *host, Graph *graph, double tolerance, size_t max_iterations);

/* By ln(n / tolerance) / tolerance steps of the lazy walk (Trevisan 2017). */
Fiedler fiedler_power(Host *host, Graph *graph, double tolerance, size_t max_iterations);

#endif
