/* Values of the field, and of formulas in it, inside the zone's elements. */
#ifndef HERMAX_NUMERICS_OBSERVING_ZONE_SAMPLING_H
#define HERMAX_NUMERICS_OBSERVING_ZONE_SAMPLING_H

#include "numerics/mesh/points.h"
#include "numerics/observing/observation.h"

/* Fills in values[quantity][z][y][x] at those of a tile's points that lie in the zone's cells. */
void sample_zone(const sampler *sampler, worker *worker, observation *wanted, const tile_points *points, double time,
                 double *values);

/* The energy of the elements in the stated box, after a whole step, in volumes of a cell. All
 * ranks call it together. */
double energy_in_zone(sampler *sampler, double time);

#endif
