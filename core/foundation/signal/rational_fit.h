/* Rational functions with one denominator, fitted by least squares to several channels' values at complex points. For a
 * given denominator the fit is linear, so it serves further channels too. */
#ifndef HERMAX_FOUNDATION_SIGNAL_RATIONAL_FIT_H
#define HERMAX_FOUNDATION_SIGNAL_RATIONAL_FIT_H

#include <complex.h>
#include <stdint.h>

enum { FIT_POINTS = 48, NUMERATOR_TERMS = 17, POLES = 8 };

/* The basis is of polynomials that are orthonormal on the points. The denominator is 1 - x times a sum of them, which
 * keeps its zeros away from x = 0. */
typedef struct {
    double complex points[FIT_POINTS];
    double complex basis[NUMERATOR_TERMS][FIT_POINTS];
    double complex steps[NUMERATOR_TERMS][NUMERATOR_TERMS]; /* x basis[k - 1] is the sum of steps[k][j] basis[j] */
    double complex denominator[POLES];
} rational_fit;

/* `values` is [channel][point]. */
void fit_rational(const double complex points[FIT_POINTS], const double complex *values, int64_t channels,
                  rational_fit *fit);
/* A channel's fit at x is the sum of its values times these. */
void rational_weights(const rational_fit *fit, double complex x, double complex weights[FIT_POINTS]);

#endif
