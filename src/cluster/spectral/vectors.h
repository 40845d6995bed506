/* The eigensolver's work on vectors by vertex. Inner products are weighted by degree. */
#ifndef PCON_VECTORS_H
#define PCON_VECTORS_H

#include "cluster/spectral/small_eigen.h"
#include "graph/graph.h"

/* An orthonormal basis: the vector, the new direction and the last step. */
enum {
    CURRENT,
    DIRECTION,
    LAST_STEP
};

typedef struct Basis {
    double *vectors[SMALL_ORDER];
    double *products[SMALL_ORDER]; /* L times each */
} Basis;

typedef struct Quotient {
    double value;
    double residual;
} Quotient;

/*
 * Makes x orthogonal to the constant and to two unit vectors, which may be NULL, and a unit vector
 * itself. Returns the share that was left of it.
 */
double orthonormalize(Host *host, const Graph *graph, double *x, const double *a, const double *b);

/* The Rayleigh quotient of a unit x, from product = L x. `residual` may be the same array. */
Quotient rayleigh_quotient(Host *host, const Graph *graph, const double *x, const double *product,
                           double *residual);

/*
 * Moves to the combination of the first `order` vectors that has the least quotient, and says
 * whether that was a step at all.
 */
bool take_best_step(Host *host, const Graph *graph, const Basis *basis, int order);

/* x = start + factor * y / degree, where `start` may be x, or NULL for zeros. */
void add_over_degree(Host *host, const Graph *graph, double *x, const double *start, double factor,
                     const double *y);

#endif
