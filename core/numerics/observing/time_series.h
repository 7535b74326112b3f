/* Values that were read at every half step, and their Fourier transform. */
#ifndef HERMAX_NUMERICS_OBSERVING_TIME_SERIES_H
#define HERMAX_NUMERICS_OBSERVING_TIME_SERIES_H

#include <stdbool.h>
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

/* The first row of those up to `last`, which is not row 0, that are equally far apart. */
int64_t start_of_even_steps(const time_series *samples, int64_t last);

/* The integral of one column times exp(i omega t), as its real and imaginary part. If the series `goes_on`, its last
 * rows have the weights of any others, so that the sum over later ones can be added. */
void transform_column(const time_series *samples, int column, double omega, bool goes_on, double result[2]);

#endif
