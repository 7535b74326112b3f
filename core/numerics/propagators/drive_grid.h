/* The points of a cell and a half step at which the exponential integrator finds the nonlinear terms. */
#ifndef HERMAX_NUMERICS_PROPAGATORS_DRIVE_GRID_H
#define HERMAX_NUMERICS_PROPAGATORS_DRIVE_GRID_H

#include "foundation/kernels/exponential_plan.h"
#include "numerics/control/scheme.h"

enum { MOST_TIMES = HIGHEST_ORDER + 2 };

typedef struct {
    int place_count, time_count;
    double places[MOST_PLACES]; /* in cells: those to the right of the centre, then their images */
    double times[MOST_TIMES];   /* in half steps, from 0 to 1 */
    double strongest;           /* the size of nonlinear terms, relative to the scales, up to which it will do */
} drive_grid;

/* The fewest points that keep a cell of this order within the scheme's budget. */
drive_grid drive_grid_for(const scheme *scheme, int order);

#endif
