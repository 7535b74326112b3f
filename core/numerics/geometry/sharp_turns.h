/* Finds where an edge turns within about a cell: at a corner, where three media meet, in a narrow gap, or where it
 * meets a wall at a slant. The field is singular there, and the exchange with Hermite cells close by would feed it. */
#ifndef HERMAX_NUMERICS_GEOMETRY_SHARP_TURNS_H
#define HERMAX_NUMERICS_GEOMETRY_SHARP_TURNS_H

#include "numerics/geometry/zone_cells.h"

/* Adds the cells around such places to the zone, before zone_cells_find. */
void surround_sharp_turns(zone_cells *cells, const problem *problem, double most, int threads);

#endif
