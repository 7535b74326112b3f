/* Samples of some channels at equal steps in time. */
#ifndef HERMAX_FOUNDATION_SIGNAL_EVEN_SIGNAL_H
#define HERMAX_FOUNDATION_SIGNAL_EVEN_SIGNAL_H

#include <stdbool.h>
#include <stdint.h>

/* The caller frees the values. */
typedef struct {
    double first, step;
    int64_t count;
    int channels;
    double *values; /* [channel][time] */
} even_signal;

static inline double signal_end(const even_signal *signal) {
    return signal->first + (double)(signal->count - 1) * signal->step;
}

/* For each frequency, the sum over the channels of |integral of weights * signal * exp(i omega t)|^2. The weights
 * belong to `count` samples from `first`; NULL stands for ones. */
void signal_power(const even_signal *signal, int64_t first, int64_t count, const double *weights, const double *omega,
                  int omega_count, double *power);

#endif
