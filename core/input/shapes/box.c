/* A box between two corners, which may be rounded, and turned about its centre. */
#include <math.h>

#include "input/shapes/rounding.h"

static shape turned_box(graph *g, const term local[AXES], edge profile, const void *context) {
    const placement *where = context;
    shape box = EVERYWHERE;
    for (int i = 0; i < 2 * AXES; i++) {
        const double face = i % 2 ? where->high[i / 2] : where->low[i / 2], inwards = i % 2 ? -1 : 1;
        if (isfinite(face)) {
            box = shape_intersect(
                g, box, shape_from_depth(g, graph_affine(g, -inwards * face, inwards, local[i / 2]), profile));
        }
    }
    return box;
}

static void read_box(reader *r, item *entry, body_list *list) {
    read_map(r, entry, KEYS(REGION_KEYS, "min", "max", "rotate", "round"));
    placement where = {.low = {-INFINITY, -INFINITY, -INFINITY}, .high = {INFINITY, INFINITY, INFINITY}};
    read_point(r, require(r, entry, "min"), MAYBE_INFINITE, where.low);
    read_point(r, require(r, entry, "max"), MAYBE_INFINITE, where.high);
    const bool turned = read_rotation(r, entry, &where);
    body box = endless_body();
    for (int axis = 0; axis < r->p->dimensions; axis++) {
        const double low = where.low[axis], high = where.high[axis];
        if (low >= high) {
            refuse(r, entry, "the box is empty or reversed along %c: min must be below max", 'x' + axis);
        } else if (!turned && r->box_known && (low >= r->p->axes[axis].high || high <= r->p->axes[axis].low)) {
            refuse(r, entry, "this region lies outside the box along %c", 'x' + axis);
        } else if (!turned) {
            cut_to_slab(r->p, &box, axis, low, high, list->profile);
        }
    }
    if (!turned) {
        COPY(where.low, box.low, AXES);
        COPY(where.high, box.high, AXES);
    }
    centre_extent(&where);
    const double radius = read_rounding(r, entry, list->profile);
    if (radius > 0 && is_bounded(&where, 0) + is_bounded(&where, 1) + is_bounded(&where, 2) > 1) {
        box = place_rounded_box(r, entry, &where, radius);
    } else if (turned) {
        box = place_shape(r, entry, &where, list->profile, turned_box, &where);
    }
    *APPEND(list->bodies, list->count) = box;
}

const shape_kind BOX_SHAPE = {"box", read_box};
