/* Small dense linear algebra. Matrices are by columns. Any thread may call these, and gets the same bits. */
#ifndef HERMAX_FOUNDATION_BASE_DENSE_H
#define HERMAX_FOUNDATION_BASE_DENSE_H

#include <complex.h>
#include <stdbool.h>

/* Solves matrix x = right in place of `right`, spoiling the n by n matrix. If that is singular, or x is not finite,
 * the answer is false and x is all NaN. */
bool solve_dense(int n, double complex *restrict matrix, double complex *restrict right);

/* Likewise the x with the least |matrix x - right|, by QR, for at least as many rows as columns. It takes the first
 * entries of `right`. */
bool solve_least_squares(int rows, int columns, double complex *restrict matrix, double complex *restrict right);

/* Replaces the n by n matrix by its inverse, or by NaN if it has none. */
void invert_dense(int n, double complex *matrix);

/* The moduli of the eigenvalues, ascending. False if they were not found. */
bool eigenvalue_sizes(int n, const double *matrix, double *sizes);

/* The least eigenvalue of the symmetric part of the leading n by n block, n <= 3. */
double least_eigenvalue(int n, double matrix[3][3]);

#endif
