/* Measures this rank's elements by the scales that the Hermite cells use. */
#ifndef HERMAX_NUMERICS_COUPLING_INSPECTION_H
#define HERMAX_NUMERICS_COUPLING_INSPECTION_H

#include "numerics/elements/review.h"
#include "numerics/hermite/half_step.h"

/* With `measure` it also raises the scales' peaks, on this rank. */
zone_findings inspect_zone(const zone *dg, int set, const stepper *bulk, bool measure);
/* Says which elements need their nonlinear law in the half step from this set; see numerics/hermite/weak_cells.h.
 * Under `method.only_monitors`, it returns true if none does. */
bool mark_strong_elements(const zone *dg, int set, const stepper *bulk);

#endif
