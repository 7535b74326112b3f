/* Shapes that are given about a centre of their own, then turned and repeated across the periodic seams. */
#ifndef HERMAX_INPUT_SHAPES_PLACEMENT_H
#define HERMAX_INPUT_SHAPES_PLACEMENT_H

#include <math.h>

#include "input/shapes/primitives.h"

typedef struct {
    double centre[AXES];
    double turn[AXES][AXES];      /* from the shape's own axes to those of the box */
    double low[AXES], high[AXES]; /* its extent about the centre, along its own axes */
} placement;

static inline bool is_bounded(const placement *where, int axis) {
    return isfinite(where->low[axis]) || isfinite(where->high[axis]);
}

/* Reads `rotate`, which may be absent, into `turn`. True if it turns the shape. */
bool read_rotation(reader *r, item *entry, placement *where);

/* Turns `low` and `high` from places in the box into the extent about their middle. Along an axis with one end only,
 * that end counts as the centre; with none, 0 does. */
void centre_extent(placement *where);

/* The shape, in terms of the position along its own axes and from its centre. */
typedef shape shape_maker(graph *g, const term local[AXES], edge profile, const void *context);

body place_shape(reader *r, const item *entry, const placement *where, edge profile, shape_maker *make,
                 const void *context);

#endif
