/* The problem's sharp regions as one function of the position, which has a label for each filling: where that jumps,
 * there is an edge. Places are counted in cells from the mesh's lowest node. */
#ifndef HERMAX_NUMERICS_GEOMETRY_FILLING_H
#define HERMAX_NUMERICS_GEOMETRY_FILLING_H

#include "numerics/geometry/quadrature.h"
#include "numerics/mesh/mesh.h"

/* Any thread may use it. A part of the mesh has a copy of the function without the shapes that lie far from it, so that
 * a query does not cost more for their number. */
typedef struct filling {
    const mesh *mesh;
    graph *g;
    term label;
    interval box[AXES];     /* in which it holds */
    struct filling *halves; /* two, or NULL */
} filling;

filling filling_new(const problem *problem, const mesh *mesh);
void filling_free(filling *fill);

/* The place in a span for its own coordinate from -1 to 1, and back. */
static inline double place_in(interval span, double own) {
    return (span.low + span.high + (span.high - span.low) * own) / 2;
}

static inline double own_coordinate(interval span, double place) {
    return (2 * place - (span.low + span.high)) / (span.high - span.low);
}

void lattice_position(const mesh *mesh, const double at[AXES], double position[AXES]);

double filling_label(const filling *fill, const double at[AXES]);
/* The label all over a box and a hair beyond it; NaN if there may be an edge. */
double filling_of_box(const filling *fill, const interval box[AXES]);

/* The surfaces that may cut a box, in its own coordinates from -1 to 1. Returns NULL, or why that cannot be done. */
const char *filling_surfaces(const filling *fill, const interval box[AXES], surface_list *surfaces);

#endif
