/* Rounded corners. Space is divided where an arc joins a flat side, and each part holds one plane, cylinder or sphere.
 * So a cell that lies within a part knows of no other surface. */
#ifndef HERMAX_INPUT_SHAPES_ROUNDING_H
#define HERMAX_INPUT_SHAPES_ROUNDING_H

#include "input/shapes/placement.h"

/* Radii and sizes that differ by less than this share are the same. */
#define SAME_SIZE 1e-9

/* The radius under `round`; 0 if that is absent or faulty. */
double read_rounding(reader *r, item *entry, edge profile);

/* The box of the placement's extent, with its edges and vertices rounded. A radius that does not fit is refused. */
body place_rounded_box(reader *r, item *entry, const placement *where, double radius);

#endif
