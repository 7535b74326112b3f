/* Sources next to an edge are true points or planes: Dirac's delta, as far as an element's modes hold it. */
#ifndef HERMAX_NUMERICS_ELEMENTS_DELTAS_H
#define HERMAX_NUMERICS_ELEMENTS_DELTAS_H

#include "numerics/elements/zone.h"
#include "numerics/equations/excitation.h"

/* Adds the cells around them, before the zone's others are found. */
void surround_deltas(zone *dg, const excitation *excitations);
/* Finds the elements that hold them, and those near them. */
void place_deltas(zone *dg, const excitation *excitations);
bool holds_delta(const zone *dg, const element *one, const excitation *excitations, term condition);
/* A row for each source: its delta in the modes of an element that has some. The caller frees it. */
matrix delta_modes(const zone *dg, const element *one, const basis *modes);

#endif
