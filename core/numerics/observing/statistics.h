/* Integrals and extremes over the stated box, after a whole step. All ranks call these together, and get the same bits
 * however many they are. */
#ifndef HERMAX_NUMERICS_OBSERVING_STATISTICS_H
#define HERMAX_NUMERICS_OBSERVING_STATISTICS_H

#include "numerics/observing/sampling.h"

typedef struct {
    double energy; /* NaN if a law has none */
    double mean_order, degrees_of_freedom;
    int least_order, highest_order;
} field_statistics;

field_statistics measure_statistics(sampler *sampler, double time);
/* The largest difference from the exact fields, over their largest value; NaN if there are none. */
double measure_error(sampler *sampler, double time);

#endif
