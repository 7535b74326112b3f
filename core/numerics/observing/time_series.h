/* Values that were read at every half step, and their Fourier transform. */
#ifndef HERMAX_NUMERICS_OBSERVING_TIME_SERIES_H
#define HERMAX_NUMERICS_OBSERVING_TIME_SERIES_H

#include <stdint.h>

/* Rows of a time and some values. */
typedef struct {
    const double *values;
    int64_t rows;
    int columns;
} time_series;

static inline const double *series_row(const time_series *samples, int64_t index) {
    return samples->values + index * samples->columns;
}

/* The integral of one column times exp(i omega t), as its real and imaginary part. */
void transform_column(const time_series *samples, int column, double omega, double result[2]);

#endif
