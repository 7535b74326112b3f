/* Values of the field, and of formulas in it, at points inside the cells. Sampling never changes the
 * field. */
#ifndef HERMAX_NUMERICS_OBSERVING_SAMPLING_H
#define HERMAX_NUMERICS_OBSERVING_SAMPLING_H

#include "numerics/mesh/points.h"
#include "numerics/observing/observation.h"

/* values[quantity][z][y][x] in the cells of the worker's view, in a buffer of the worker's. */
const double *sample_tile(const sampler *sampler, worker *worker, observation *wanted, const tile_points *points,
                          double time);

/* The same, but with zeros in the DG zone's cells. */
double *sample_bulk(const sampler *sampler, worker *worker, observation *wanted, const tile_points *points,
                    double time);

/* The field that one set of nodes holds, and its time. */
typedef struct {
    int set;
    double time;
} instant;

/* values[quantity][z][y][x]. All ranks call it together, and all get the values. */
void sample_on_grid(sampler *sampler, instant when, const sample_grid *grid, const int *quantities, int count,
                    double *values);

#endif
