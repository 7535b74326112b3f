#include "input/shapes/primitives.h"

#include <math.h>

static term coordinate(const problem *problem, int axis) {
    return graph_leaf(problem->g, OP_COORDINATE, axis);
}

static shape half_space(const problem *problem, int axis, double surface, double inwards, edge profile) {
    return isinf(surface)
               ? EVERYWHERE
               : shape_from_depth(problem->g,
                                  graph_affine(problem->g, -inwards * surface, inwards, coordinate(problem, axis)),
                                  profile);
}

/* The periods by which to shift a shape that spans [low, high], so that its images reach into the box. */
static void image_range(const problem *problem, int axis, double low, double high, edge profile, int range[2]) {
    const extent *box = &problem->axes[axis];
    const bool periodic = box->side[0] == PERIODIC;
    range[0] = periodic && high + edge_reach(profile) > box->high ? -1 : 0;
    range[1] = periodic && low - edge_reach(profile) < box->low ? 1 : 0;
}

/* A medium that touches an open boundary or a wall continues through it. */
static shape slab(const problem *problem, int axis, double low, double high, edge profile) {
    graph *g = problem->g;
    const extent *box = &problem->axes[axis];
    const double period = box->high - box->low;
    const bool from_start = low <= box->low + 1e-9 * period, to_end = high >= box->high - 1e-9 * period;
    if (box->side[0] != PERIODIC || high - low >= period * (1 - 1e-9)) {
        if (box->side[0] != PERIODIC || (from_start && to_end)) {
            const shape above = half_space(problem, axis, from_start ? INFINITY : low, 1, profile);
            return shape_intersect(g, above, half_space(problem, axis, to_end ? INFINITY : high, -1, profile));
        }
        low = fmax(low, box->low);
        high = fmin(high, box->high);
    }
    int range[2];
    image_range(problem, axis, low, high, profile, range);
    shape all = NOWHERE_AT_ALL;
    for (int k = range[0]; k <= range[1]; k++) {
        const shape above = half_space(problem, axis, low + k * period, 1, profile);
        all = shape_join(g, all, shape_intersect(g, above, half_space(problem, axis, high + k * period, -1, profile)));
    }
    return all;
}

body endless_body(void) {
    return (body){EVERYWHERE, {-INFINITY, -INFINITY, -INFINITY}, {INFINITY, INFINITY, INFINITY}, true, NULL};
}

void cut_to_slab(const problem *problem, body *whole, int axis, double low, double high, edge profile) {
    const extent *box = &problem->axes[axis];
    const double slack = 1e-9 * (box->high - box->low);
    const bool from_start = low <= box->low + slack, to_end = high >= box->high - slack,
               open = box->side[0] != PERIODIC;
    whole->area = shape_intersect(problem->g, whole->area, slab(problem, axis, low, high, profile));
    whole->low[axis] = from_start && (open || to_end || isinf(low)) ? (open || to_end ? -INFINITY : box->low) : low;
    whole->high[axis] =
        to_end && (open || from_start || isinf(high)) ? (open || from_start ? INFINITY : box->high) : high;
}

typedef struct {
    double centre[AXES], radius;
    int skipped; /* a cylinder's axis, or -1 */
    edge profile;
} roundness;

/* The union of the periodic images, one axis after another. */
static shape round_images(const problem *problem, const roundness *ball, int axis, term distance2) {
    graph *g = problem->g;
    if (axis == problem->dimensions) {
        return shape_round(g, distance2, ball->radius, ball->profile);
    }
    if (axis == ball->skipped) {
        return round_images(problem, ball, axis + 1, distance2);
    }
    const double period = problem->axes[axis].high - problem->axes[axis].low;
    int range[2];
    image_range(problem, axis, ball->centre[axis] - ball->radius, ball->centre[axis] + ball->radius, ball->profile,
                range);
    shape outside = EVERYWHERE;
    for (int k = range[0]; k <= range[1]; k++) {
        const term offset = graph_affine(g, -ball->centre[axis] - k * period, 1, coordinate(problem, axis));
        const shape image =
            round_images(problem, ball, axis + 1, graph_add(g, distance2, graph_multiply(g, offset, offset)));
        outside = shape_intersect(g, outside, shape_outside(g, image));
    }
    return shape_outside(g, outside);
}

body read_round(reader *r, item *entry, int skipped, edge profile, double middle[AXES]) {
    roundness ball = {.skipped = skipped,
                      .profile = profile,
                      .radius = read_number(r, require(r, entry, "radius"), LENGTH, POSITIVE, 1)};
    item *centre = require(r, entry, "center");
    if (!read_point(r, centre, ANY_FINITE, ball.centre)) {
        return (body){.area = NOWHERE_AT_ALL};
    }
    body made = endless_body();
    for (int axis = 0; axis < r->p->dimensions; axis++) {
        const double towards = r->p->axes[axis].low - ball.centre[axis];
        check_inside(r, centre, axis,
                     axis == ball.skipped ? r->p->axes[axis].low
                                          : ball.centre[axis] + fmax(-ball.radius, fmin(ball.radius, towards)));
        made.low[axis] = axis == skipped ? -INFINITY : ball.centre[axis] - ball.radius;
        made.high[axis] = axis == skipped ? INFINITY : ball.centre[axis] + ball.radius;
    }
    COPY(middle, ball.centre, AXES);
    made.area = round_images(r->p, &ball, 0, ZERO);
    made.is_box = r->p->dimensions - (skipped >= 0 && skipped < r->p->dimensions) <= 1;
    return made;
}
