/* Shapes with sharp or smooth edges, and the volume fractions of media laid on top of each other. */
#ifndef HERMAX_PHYSICS_PROBLEM_SHAPES_H
#define HERMAX_PHYSICS_PROBLEM_SHAPES_H

#include "foundation/expression/graph.h"

typedef struct {
    term fill; /* from 0 outside to 1 inside */
    /* These two are 0 or 1. They reach a margin beyond the edge, within which the state of a medium is
     * kept although its fraction is nil, so that the place where it ends does not disturb the field. */
    term near, deep;
} shape;

#define EVERYWHERE ((shape){ONE, ONE, ONE})
#define NOWHERE_AT_ALL ((shape){ZERO, ZERO, ZERO})

typedef struct {
    double width, margin; /* both 0 for a sharp edge */
} edge;

/* How far from the surface an edge and its margin reach. */
double edge_reach(edge e);

/* The side where `depth`, a distance from the surface, is positive. */
shape shape_from_depth(graph *g, term depth, edge e);
/* The side where `level` is positive; its gradient turns it into a distance. */
shape shape_from_level(graph *g, term level, edge e);
/* `distance2` is the squared distance from a centre or an axis. */
shape shape_round(graph *g, term distance2, double radius, edge e);

shape shape_intersect(graph *g, shape a, shape b);
/* The union of shapes that do not overlap. */
shape shape_join(graph *g, shape a, shape b);
/* The union of any two. */
shape shape_unite(graph *g, shape a, shape b);
shape shape_outside(graph *g, shape a);

#endif
