#ifndef PCON_SMALL_EIGEN_H
#define PCON_SMALL_EIGEN_H

#define SMALL_ORDER 3

/* The unit eigenvector for the least eigenvalue of a symmetric matrix, which is overwritten. */
void least_eigenvector(double matrix[SMALL_ORDER][SMALL_ORDER], int order, double *vector);

#endif
