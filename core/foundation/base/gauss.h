/* Gauss-Legendre quadrature. */
#ifndef HERMAX_FOUNDATION_BASE_GAUSS_H
#define HERMAX_FOUNDATION_BASE_GAUSS_H

/* Points, ascending, and weights on [-1/2, 1/2]. The rule is exact up to degree 2 count - 1. */
void gauss_rule(int count, double *xi, double *weight);
/* The points of Lobatto's rule on [0, 1], ascending. They include both ends. */
void lobatto_points(int count, double *points);

#endif
