/* Jacobi rotations, which get small eigenvalues to high relative accuracy. */
#include "cluster/spectral/small_eigen.h"

#include <math.h>

#define SWEEPS 8

static void rotate(double *a, double *b, double cosine, double sine)
{
    double first = *a;

    *a = cosine * first - sine * *b;
    *b = sine * first + cosine * *b;
}

static void annihilate(double matrix[SMALL_ORDER][SMALL_ORDER],
                       double vectors[SMALL_ORDER][SMALL_ORDER], int order, int p, int q)
{
    double cotangent = (matrix[q][q] - matrix[p][p]) / (2 * matrix[p][q]);
    double tangent = copysign(1, cotangent) / (fabs(cotangent) + sqrt(cotangent * cotangent + 1));
    double cosine = 1 / sqrt(tangent * tangent + 1);
    double sine = tangent * cosine;

    for (int k = 0; k < order; k++) {
        if (k != p && k != q) {
            rotate(&matrix[k][p], &matrix[k][q], cosine, sine);
            rotate(&matrix[p][k], &matrix[q][k], cosine, sine);
        }
        rotate(&vectors[p][k], &vectors[q][k], cosine, sine);
    }
    matrix[p][p] -= tangent * matrix[p][q];
    matrix[q][q] += tangent * matrix[p][q];
    matrix[p][q] = matrix[q][p] = 0;
}

void least_eigenvector(double matrix[SMALL_ORDER][SMALL_ORDER], int order, double *vector)
{
    double vectors[SMALL_ORDER][SMALL_ORDER] = {{1, 0, 0}, {0, 1, 0}, {0, 0, 1}};
    int least = 0;

    if (order > SMALL_ORDER)
        __builtin_unreachable();

    for (int sweep = 0; sweep < SWEEPS; sweep++) {
        for (int p = 0; p < order; p++) {
            for (int q = p + 1; q < order; q++) {
                if (matrix[p][q] != 0)
                    annihilate(matrix, vectors, order, p, q);
            }
        }
    }
    for (int k = 1; k < order; k++) {
        if (matrix[k][k] < matrix[least][least])
            least = k;
    }
    for (int k = 0; k < order; k++)
        vector[k] = vectors[least][k];
}
