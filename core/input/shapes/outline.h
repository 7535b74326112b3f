/* The outline of a simple polygon, and what lies within it. */
#ifndef HERMAX_INPUT_SHAPES_OUTLINE_H
#define HERMAX_INPUT_SHAPES_OUTLINE_H

#include "physics/problem/shapes.h"

typedef struct {
    double x, y;
} vertex;

typedef struct {
    vertex *vertices; /* anticlockwise, from the centre */
    bool *open;       /* by side: it lies on the boundary, through which the medium goes on */
    int count;
} outline;

static inline double cross(vertex a, vertex b) {
    return a.x * b.y - a.y * b.x;
}

static inline vertex from_to(vertex a, vertex b) {
    return (vertex){b.x - a.x, b.y - a.y};
}

/* The direction of the side that starts at a vertex. Indices go on around the polygon. */
vertex side_of(const outline *polygon, int i);
/* The distance to the left of the line through a point in a direction. */
term left_of_line(graph *g, const term local[AXES], vertex through, vertex along);

shape within_outline(graph *g, const term local[AXES], edge profile, const outline *polygon);

#endif
