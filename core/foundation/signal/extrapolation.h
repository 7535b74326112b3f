/* The limit of Fourier sums whose signal still rings, by reduced rank extrapolation: the mean of the latest sums, with
 * those weights that would have left the least change in the earlier ones. It is exact for a few decaying modes, and
 * takes out the swings of those that do not decay. */
#ifndef HERMAX_FOUNDATION_SIGNAL_EXTRAPOLATION_H
#define HERMAX_FOUNDATION_SIGNAL_EXTRAPOLATION_H

#include <complex.h>
#include <stdint.h>

enum { FEWEST_TO_EXTRAPOLATE = 64 };

/* `sums` is [time][size], at even times; there are at least FEWEST_TO_EXTRAPOLATE of those. */
void extrapolate_sums(const double complex *sums, int64_t times, int64_t size, double complex *limit);

#endif
