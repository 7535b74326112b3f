/* What the zone cannot carry is refused here, by its region and its place, so that nothing is lost in silence. */
#ifndef HERMAX_NUMERICS_GEOMETRY_INSPECTION_H
#define HERMAX_NUMERICS_GEOMETRY_INSPECTION_H

#include "numerics/geometry/merging.h"

/* False after reporting a film or gap that is too thin. */
bool inspect_elements(const problem *problem, const zone_cells *cells, const piece_set *all, const grouping *merged,
                      report *messages);
/* Warns of a sharp region's medium that is nowhere to be seen. */
void inspect_media(const problem *problem, const piece_set *all, report *messages);

#endif
