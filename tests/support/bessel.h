/* For the exact answers of rods. */
#ifndef HERMAX_TESTS_SUPPORT_BESSEL_H
#define HERMAX_TESTS_SUPPORT_BESSEL_H

#include <complex.h>
#include <math.h>

static inline double complex hankel(int n, double x) {
    return jn(n, x) + I * yn(n, x);
}

#endif
