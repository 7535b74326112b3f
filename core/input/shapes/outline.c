/* A polygon is built from the half-planes of its sides, each used once (Dobkin, Guibas, Hershberger and Snoeyink's
 * construction), so that no other line counts as a surface. */
#include "input/shapes/outline.h"

#include <math.h>

vertex side_of(const outline *polygon, int i) {
    const vertex from = polygon->vertices[i % polygon->count], to = polygon->vertices[(i + 1) % polygon->count];
    const double length = hypot(to.x - from.x, to.y - from.y);
    return (vertex){(to.x - from.x) / length, (to.y - from.y) / length};
}

term left_of_line(graph *g, const term local[AXES], vertex through, vertex along) {
    return graph_affine(g, -cross(along, through), 1, graph_combine(g, along.x, local[1], -along.y, local[0]));
}

/* Of the vertices first to last, the furthest in a direction. A slight turn of that breaks ties. */
static int furthest(const outline *polygon, int first, int last, vertex towards) {
    int best = first;
    double most = -INFINITY;
    for (int i = first; i <= last; i++) {
        const vertex at = polygon->vertices[i % polygon->count];
        const double reach = at.x * towards.x + at.y * towards.y + 1e-10 * cross(towards, at);
        best = reach > most ? i : best;
        most = fmax(most, reach);
    }
    return best;
}

/* What lies to the left of the sides first to last, when the two at the ends go on for ever. The chain is split at a
 * vertex of its convex hull: one that is furthest from both ends. */
static shape left_of(graph *g, const term local[AXES], edge profile, const outline *polygon, int first, int last) {
    const vertex in = side_of(polygon, first), out = side_of(polygon, last),
                 start = polygon->vertices[first % polygon->count];
    if (first == last) {
        const term depth = left_of_line(g, local, start, in);
        return polygon->open[first % polygon->count] ? EVERYWHERE : shape_from_depth(g, depth, profile);
    }
    const vertex away = {in.x - out.x, in.y - out.y};
    const int split = furthest(polygon, first + 1, last, hypot(away.x, away.y) > 1e-9 ? away : (vertex){-in.y, in.x});
    const shape before = left_of(g, local, profile, polygon, first, split - 1),
                after = left_of(g, local, profile, polygon, split, last);
    return (cross(side_of(polygon, split - 1), side_of(polygon, split)) > 0 ? shape_intersect : shape_unite)(g, before,
                                                                                                             after);
}

shape within_outline(graph *g, const term local[AXES], edge profile, const outline *polygon) {
    const int left = furthest(polygon, 0, polygon->count - 1, (vertex){-1, 0});
    const int right = furthest(polygon, left + 1, left + polygon->count - 1, (vertex){1, 0});
    const shape lower = left_of(g, local, profile, polygon, left, right - 1);
    return shape_intersect(g, lower, left_of(g, local, profile, polygon, right, left + polygon->count - 1));
}
