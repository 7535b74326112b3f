/* What point and sheet sources ask of the mesh. */
#ifndef HERMAX_RESULTS_ACCURACY_SOURCE_NEEDS_H
#define HERMAX_RESULTS_ACCURACY_SOURCE_NEEDS_H

#include "results/accuracy/demands.h"

/* Of those that may lie in a region, or in the background if `part` is NULL. */
double error_at_sources(const demands *asked, const region *part, double spacing);
double spacing_to_clear_sources(const demands *asked, int order, double spacing);

#endif
