/* Lagrange's polynomials: each is 1 at its own node and 0 at the others. The nodes must differ. */
#ifndef HERMAX_FOUNDATION_SIGNAL_LAGRANGE_H
#define HERMAX_FOUNDATION_SIGNAL_LAGRANGE_H

#include <stdint.h>

/* Their values at a place, which are the weights of interpolation there. */
void lagrange_weights(int count, const double *restrict nodes, double at, double *restrict weights);
/* The same for the nodes first, first + 1 and so on, in a time that is only linear in their number. */
void lagrange_even_weights(int count, int64_t first, double at, double *weights);
/* The coefficients of one node's polynomial, by rising power. */
void lagrange_coefficients(int count, const double *restrict nodes, int own, double *restrict coefficients);

#endif
