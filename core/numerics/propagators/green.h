/* The exact course of a semilinear system over a half step, if its drives are given polynomials in time.
 *
 * Time is counted in half steps. The state at each time is a series in D = spacing d/dx, applied to the state at the
 * start and to the Taylor coefficients of the drives. On a cell's polynomial that series ends. */
#ifndef HERMAX_NUMERICS_PROPAGATORS_GREEN_H
#define HERMAX_NUMERICS_PROPAGATORS_GREEN_H

#include "numerics/equations/semilinear.h"

typedef struct {
    int times, powers; /* A drive has as many Taylor coefficients as there are times. */
    int slots, causes; /* The causes are the slots, and then each drive's coefficients. */
    double *values;
} green_function;

typedef struct {
    double tau, spacing;
    double frequency;    /* a bound on those of the medium */
    double driven;       /* Far above this frequency they are damped; see numerics/propagators/calming.h. */
    const double *times; /* They rise from 0. */
    int time_count, powers;
} green_request;

/* The caller frees its values. */
green_function green_function_of(const semilinear_system *split, const green_request *asked);

/* By cause, what multiplies D^power in a slot at one of the times. */
static inline const double *green_row(const green_function *green, int time, int power, int slot) {
    return green->values + (((ptrdiff_t)time * green->powers + power) * green->causes + slot) * green->causes;
}

#endif
