/* Fits a sum of exponentials to complex samples, by ESPRIT: the leading singular vectors of their Hankel matrix span a
 * space that a shift by one sample maps to itself, and the eigenvalues of that map are the exponentials' ratios. */
#ifndef HERMAX_FOUNDATION_SIGNAL_EXPONENTIALS_H
#define HERMAX_FOUNDATION_SIGNAL_EXPONENTIALS_H

#include <complex.h>

/* values[channel * stride + i], for i < count. The channels share their ratios. */
typedef struct {
    const double complex *values;
    int count, channels, stride;
} complex_samples;

typedef struct {
    double complex ratio; /* from one sample to the next */
    double size;          /* at the first sample: the root of the channels' sum of squares */
    double norm;          /* likewise, of all its samples */
} exponential;

/* The caller frees the terms. */
typedef struct {
    exponential *terms;
    int count;
    double residual; /* the norm of what they leave unexplained */
} exponential_fit;

/* Whatever is smaller than `noise` in each sample is left out. */
exponential_fit fit_exponentials(const complex_samples *samples, double noise);

#endif
