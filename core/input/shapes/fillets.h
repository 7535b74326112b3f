/* The arcs that take the place of a polygon's corners. */
#ifndef HERMAX_INPUT_SHAPES_FILLETS_H
#define HERMAX_INPUT_SHAPES_FILLETS_H

#include "input/shapes/outline.h"
#include "input/shapes/rounding.h"

typedef struct fillet fillet;

/* One for each vertex, which the reader owns; NULL after refusing a radius that does not fit. A corner on a side that
 * is open stays as it is. */
const fillet *plan_fillets(reader *r, const item *given, const outline *polygon, const placement *where, double radius);

shape with_fillets(graph *g, const term local[AXES], const fillet *fillets, int count, shape sharp);

#endif
