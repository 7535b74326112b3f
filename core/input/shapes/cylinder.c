/* A cylinder along an axis, endless unless it has a length. */
#include <math.h>

#include "input/shapes/primitives.h"

static void read_cylinder(reader *r, item *entry, body_list *list) {
    read_map(r, entry, KEYS(REGION_KEYS, "center", "radius", "axis", "length"));
    const int axis = read_choice(r, item_get(entry, "axis"), KEYS("x", "y", "z"), 2);
    const double length = read_number(r, item_get(entry, "length"), LENGTH, POSITIVE, INFINITY);
    double centre[AXES] = {0};
    body cylinder = read_round(r, entry, axis, list->profile, centre);
    if (axis < r->p->dimensions) {
        cut_to_slab(r->p, &cylinder, axis, centre[axis] - length / 2, centre[axis] + length / 2, list->profile);
    }
    *APPEND(list->bodies, list->count) = cylinder;
}

const shape_kind CYLINDER_SHAPE = {"cylinder", read_cylinder};
