/* Across a smooth edge the fill is (1 + erf(3 depth / width)) / 2: it goes from 2% to 98% over the width.
 * Having no kink and no pole, it keeps the method's order. */
#include "physics/problem/shapes.h"

#include "foundation/expression/algebra.h"

static const double STEEPNESS = 3;
static const double REACH = 1.6; /* in widths: the fill is then within 1e-11 of 0 or 1 */

double edge_reach(edge e) {
    return REACH * e.width + e.margin;
}

/* Positive where the depth, level / slope, exceeds the distance. */
static term beyond(graph *g, term level, term slope, double distance) {
    return graph_combine(g, 1, level, -distance, slope);
}

static shape edged(graph *g, term level, term slope, edge e) {
    if (e.width == 0) {
        const term inside = graph_where(g, level, ONE, ZERO);
        return (shape){inside, inside, inside};
    }
    const double reach = REACH * e.width;
    const term argument = graph_scale(g, STEEPNESS / e.width, graph_divide(g, level, slope));
    const term rise = graph_affine(g, 0.5, 0.5, graph_function(g, OP_ERF, argument));
    const term outer = graph_where(g, beyond(g, level, slope, -reach), rise, ZERO);
    shape s = {.fill = graph_where(g, beyond(g, level, slope, reach), ONE, outer)};
    s.near = graph_where(g, beyond(g, level, slope, -edge_reach(e)), ONE, ZERO);
    s.deep = graph_where(g, beyond(g, level, slope, edge_reach(e)), ONE, ZERO);
    return s;
}

shape shape_from_depth(graph *g, term depth, edge e) {
    return edged(g, depth, ONE, e);
}

shape shape_from_level(graph *g, term level, edge e) {
    term gradient[AXES] = {ZERO};
    for (int i = 0; i < AXES && e.width > 0; i++) {
        gradient[i] = graph_derivative(g, level, graph_leaf(g, OP_COORDINATE, i));
    }
    return edged(g, level, graph_sqrt(g, graph_dot(g, gradient, gradient)), e);
}

/* (R^2 - r^2) / 2R is the depth near the surface, and unlike R - r it is smooth at the centre. */
shape shape_round(graph *g, term distance2, double radius, edge e) {
    return shape_from_depth(g, graph_affine(g, radius / 2, -0.5 / radius, distance2), e);
}

shape shape_intersect(graph *g, shape a, shape b) {
    shape s = {.fill = graph_multiply(g, a.fill, b.fill)};
    s.near = graph_multiply(g, a.near, b.near);
    s.deep = graph_multiply(g, a.deep, b.deep);
    return s;
}

shape shape_join(graph *g, shape a, shape b) {
    shape s = {.fill = graph_add(g, a.fill, b.fill)};
    s.near = graph_where(g, a.near, ONE, b.near);
    s.deep = graph_where(g, a.deep, ONE, b.deep);
    return s;
}

shape shape_outside(graph *g, shape a) {
    shape s = {.fill = graph_affine(g, 1, -1, a.fill)};
    s.near = graph_affine(g, 1, -1, a.deep);
    s.deep = graph_affine(g, 1, -1, a.near);
    return s;
}

shape shape_unite(graph *g, shape a, shape b) {
    const shape outside_a = shape_outside(g, a);
    return shape_outside(g, shape_intersect(g, outside_a, shape_outside(g, b)));
}
