/* The fast Fourier transform, for set-up. */
#ifndef HERMAX_FOUNDATION_SIGNAL_FOURIER_H
#define HERMAX_FOUNDATION_SIGNAL_FOURIER_H

#include <complex.h>
#include <stdint.h>

typedef struct {
    int64_t size;           /* a power of two */
    double complex *phases; /* exp(i pi j / size), for j < size */
} fourier_plan;

fourier_plan fourier_plan_new(int64_t size);
void fourier_plan_free(fourier_plan *plan);

/* values[k] becomes the sum of values[j] exp(sign 2 pi i j k / size). */
void fourier_transform(const fourier_plan *plan, double complex *values, int sign);

#endif
