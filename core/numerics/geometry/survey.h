/* Cuts the zone's cells into pieces, and measures those and their faces. */
#ifndef HERMAX_NUMERICS_GEOMETRY_SURVEY_H
#define HERMAX_NUMERICS_GEOMETRY_SURVEY_H

#include "numerics/geometry/pieces.h"

/* The measures come from the rules for this degree; the lowest finds every piece. */
piece_set survey_pieces(zone_cells *cells, const problem *problem, int degree, int threads);

#endif
