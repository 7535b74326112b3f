/* Running sums of weight * value * exp(i omega t), for many values and frequencies.
 *
 * With many frequencies, the readings are first shifted to the middle of the band, filtered, and thinned to the rate
 * that the band needs; only those samples meet the frequencies. The filter's gain is divided out, and it stops all but
 * 1e-10 of what lies outside, so the sums are the plain ones for any signal, harmonics and sudden ends included. */
#ifndef HERMAX_NUMERICS_OBSERVING_FOURIER_SUMS_H
#define HERMAX_NUMERICS_OBSERVING_FOURIER_SUMS_H

#include <complex.h>
#include <stdbool.h>
#include <stdint.h>

/* What all the sums for one list of frequencies share. */
typedef struct summing_plan summing_plan;

/* `start` is the earliest time. Readings are at most `interval` apart. */
summing_plan *summing_plan_new(const double *omega, int count, double start, double interval);
void summing_plan_free(summing_plan *plan);
/* Sets the time of the readings that follow, which never falls, and their weight. */
void summing_plan_set(summing_plan *plan, double time, double weight);

/* The sums of `count` values are a block of so many doubles, which starts as zeros and is all their state. It begins
 * with [value][real, imaginary][frequency]. */
int64_t fourier_block_size(const summing_plan *plan, int64_t count);
void fourier_add(const summing_plan *plan, const double *values, int64_t count, double *block);
/* Adds the sums at one frequency to [place][real, imaginary], where `places` has an entry for each `group` values, and
 * the others of a group follow its first. */
void fourier_collect(const summing_plan *plan, const double *block, int64_t count, int frequency, const int64_t *places,
                     int group, double *totals);

#endif
