/* Small dense linear algebra, for set-up. */
#ifndef HERMAX_BASE_DENSE_H
#define HERMAX_BASE_DENSE_H

#include <complex.h>

/* Solves matrix x = right in place of `right`, spoiling the n by n matrix. */
void solve_dense(int n, double complex *matrix, double complex *right);

/* The least eigenvalue of the symmetric part of the leading n by n block, n <= 3. */
double least_eigenvalue(int n, double matrix[3][3]);

#endif
