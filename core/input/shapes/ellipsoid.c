/* An ellipsoid, or in 2-D an ellipse. */
#include <math.h>

#include "foundation/expression/algebra.h"
#include "input/shapes/placement.h"

/* Half the least radius, times 1 - sum (x / radius)^2, is no more than the depth near the surface. */
static shape ellipsoid(graph *g, const term local[AXES], edge profile, const void *context) {
    const double *radii = context, least = fmin(radii[0], fmin(radii[1], radii[2]));
    double widest = least;
    term level = graph_constant(g, least / 2), steepness2 = ZERO;
    for (int axis = 0; axis < AXES; axis++) {
        widest = isfinite(radii[axis]) ? fmax(widest, radii[axis]) : widest;
        const term square = graph_multiply(g, local[axis], local[axis]);
        level = graph_combine(g, 1, level, -least / (2 * pow(radii[axis], 2)), square);
        steepness2 = graph_combine(g, 1, steepness2, pow(least / pow(radii[axis], 2), 2), square);
    }
    /* On the surface this is the level's squared gradient. Unlike that, it is nowhere zero. */
    steepness2 = graph_combine(g, 1, steepness2, pow(widest, -2), graph_multiply(g, level, level));
    return shape_from_depth(g, profile.width > 0 ? graph_divide(g, level, graph_sqrt(g, steepness2)) : level, profile);
}

static void read_ellipsoid(reader *r, item *entry, body_list *list) {
    read_map(r, entry, KEYS(REGION_KEYS, "center", "radii", "rotate"));
    placement where = {.high = {INFINITY, INFINITY, INFINITY}};
    read_point(r, require(r, entry, "center"), ANY_FINITE, where.centre);
    read_rotation(r, entry, &where);
    if (read_point(r, require(r, entry, "radii"), POSITIVE, where.high)) {
        for (int axis = 0; axis < AXES; axis++) {
            where.low[axis] = -where.high[axis];
        }
        *APPEND(list->bodies, list->count) = place_shape(r, entry, &where, list->profile, ellipsoid, where.high);
    }
}

const shape_kind ELLIPSOID_SHAPE = {"ellipsoid", read_ellipsoid};
