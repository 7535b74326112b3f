/* Quadrature on the pieces into which surfaces cut the box from -1 to 1, and on those surfaces (after Saye, SIAM J.
 * Sci. Comput. 37, A993). Gauss rules are laid between the roots on lines along a height axis. The integral over the
 * other axes is split in the same way, wherever a root leaves the box or meets another. All weights are positive. The
 * rules are exact for planes; for curved surfaces they converge as Gauss rules do. */
#ifndef HERMAX_NUMERICS_GEOMETRY_QUADRATURE_H
#define HERMAX_NUMERICS_GEOMETRY_QUADRATURE_H

#include "foundation/kernels/dense.h"
#include "numerics/geometry/polynomial.h"

enum { MOST_SURFACES = 64, MOST_GAUSS_POINTS = 20 };

/* Surfaces that lie closer than this, to one another or to the side of a box, count as the same. */
#define SAME_PLACE 2e-7

/* Each surface is where one of these is zero. */
typedef struct {
    polynomial *levels;
    int count;
} surface_list;

/* Takes the level, and keeps it unless it has no zeros in the box or those of one that the list has. */
void surfaces_add(surface_list *list, polynomial level);
void surfaces_free(surface_list *list);
/* Bit i is set where level i is positive. It names the piece that holds the point. */
uint64_t signs_at(const surface_list *list, const double at[AXES]);

typedef struct {
    weighted_point *points;
    int count;
} quadrature_rule;

/* A rule over the axes in the mask `axes`, with `order` Gauss points to a stretch; the other coordinates are 0. No
 * stretch crosses a surface. The caller frees the points. */
quadrature_rule volume_rule(const surface_list *list, unsigned axes, int order);
/* The same on one of the surfaces. The weight times the level's gradient is the vector area. */
quadrature_rule surface_rule(const surface_list *list, int surface, unsigned axes, int order);

#endif
