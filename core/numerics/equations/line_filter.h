/* Passes a source's comb through a filter, and keeps the pulse short. */
#ifndef HERMAX_NUMERICS_EQUATIONS_LINE_FILTER_H
#define HERMAX_NUMERICS_EQUATIONS_LINE_FILTER_H

#include "physics/problem/problem.h"

/* The response at a frequency above zero. It may have poles outside the source's band. */
typedef double complex (*filter_response)(const void *context, double omega);

/* Writes the filtered amplitudes, and returns the largest relative error of the filter over the band. */
double filter_lines(const source *wave, filter_response response, const void *context, double complex *filtered);

#endif
