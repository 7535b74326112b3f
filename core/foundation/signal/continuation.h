/* The part of a Fourier sum that lies beyond the last sample, for a signal that is a sum of modes or a train of echoes.
 *
 * Such a signal obeys a linear recurrence, the same in all its channels. That is fitted to the latest samples, and the
 * series that it continues them with is summed exactly. Nothing here tells how good the result is. */
#ifndef HERMAX_FOUNDATION_SIGNAL_CONTINUATION_H
#define HERMAX_FOUNDATION_SIGNAL_CONTINUATION_H

#include <complex.h>
#include <stdint.h>

enum { FEWEST_TO_CONTINUE = 16 };

/* values[i * stride + channel] at the times first + i step, for i < count. */
typedef struct {
    const double *values;
    int64_t count, channels, stride;
    double first, step;
} recording;

typedef struct {
    const double *omega;
    int count;
    const double complex *branch_points; /* where the spectrum may go as a square root, on the real axis or below it */
    int branch_count;
} spectrum_request;

typedef struct continuation continuation;

/* For at least FEWEST_TO_CONTINUE samples. It keeps no pointer to them, or to the frequencies. */
continuation *continuation_new(const recording *samples, const spectrum_request *wanted);
void continuation_free(continuation *beyond);

/* Adds the sum of step * value * exp(i omega t) over all later samples to [channel][real, imaginary], for `count`
 * channels from the `first`. */
void continuation_add(const continuation *beyond, int frequency, int64_t first, int64_t count, double *sums);

#endif
