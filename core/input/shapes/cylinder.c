/* A cylinder along an axis, endless unless it has a length. Its ends may be rounded. */
#include <math.h>

#include "input/shapes/rounding.h"

/* Seen from the side in 2-D it is a box. So is one with hemispheres for its ends, whose core is a line. Other rims
 * would be tori, and the cut cells' rules find where surfaces meet only up to the second degree. */
static body round_rims(reader *r, item *entry, const body *sharp, int axis, double radius) {
    const item *value = item_get(entry, "round");
    const double own = (sharp->high[axis == 0] - sharp->low[axis == 0]) / 2;
    placement where = {0};
    COPY(where.low, sharp->low, AXES);
    COPY(where.high, sharp->high, AXES);
    if (!is_bounded(&where, axis)) {
        refuse(r, value, "an endless cylinder has no rims to round; it needs a length that ends inside the box");
    } else if (r->p->dimensions == AXES && fabs(radius / own - 1) > SAME_SIZE) {
        refuse(r, value,
               "a cylinder's 'round' must equal its radius, %s, which ends it in hemispheres. For a flat particle "
               "without sharp rims, use an ellipsoid or a rounded box",
               problem_length(r->p, own).text);
    } else {
        read_rotation(r, NULL, &where);
        centre_extent(&where);
        return place_rounded_box(r, entry, &where, radius);
    }
    return *sharp;
}

static void read_cylinder(reader *r, item *entry, body_list *list) {
    read_map(r, entry, KEYS(REGION_KEYS, "center", "radius", "axis", "length", "round"));
    const int axis = read_choice(r, item_get(entry, "axis"), KEYS("x", "y", "z"), 2);
    const double length = read_number(r, item_get(entry, "length"), LENGTH, POSITIVE, INFINITY);
    double centre[AXES] = {0};
    body cylinder = read_round(r, entry, axis, list->profile, centre);
    if (axis < r->p->dimensions) {
        cut_to_slab(r->p, &cylinder, axis, centre[axis] - length / 2, centre[axis] + length / 2, list->profile);
    }
    const double radius = read_rounding(r, entry, list->profile);
    *APPEND(list->bodies, list->count) =
        radius > 0 && cylinder.area.fill != ZERO ? round_rims(r, entry, &cylinder, axis, radius) : cylinder;
}

const shape_kind CYLINDER_SHAPE = {"cylinder", read_cylinder};
