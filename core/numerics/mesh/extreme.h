/* The largest of some value, and where it was met. The place depends on neither the threads nor the ranks. */
#ifndef HERMAX_NUMERICS_MESH_EXTREME_H
#define HERMAX_NUMERICS_MESH_EXTREME_H

#include <math.h>

#include "numerics/mesh/tile_view.h"

typedef struct {
    double value;
    double position[AXES];
} extreme;

#define NO_EXTREME ((extreme){.value = -INFINITY})

void extreme_offer(extreme *most, double value, const double position[AXES]);
void extreme_offer_cell(extreme *most, double value, const tile_view *view, int cell);
/* All ranks call it, each with its own extreme. */
extreme extreme_over_ranks(extreme own);

#endif
