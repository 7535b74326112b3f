/* Points on the surfaces in a search box, and how those bend there. */
#ifndef HERMAX_NUMERICS_GEOMETRY_CURVATURE_H
#define HERMAX_NUMERICS_GEOMETRY_CURVATURE_H

#include "numerics/geometry/search_box.h"

/* Places and lengths are in the box's own coordinates. */
typedef struct {
    double at[AXES];
    double normal[AXES];      /* towards the positive side of its level */
    double shape[AXES][AXES]; /* the derivative of that along the surface */
} surface_point;

/* By Newton's method from a place. False if that finds none within the box. */
bool project_on_surface(const polynomial *level, const double from[AXES], surface_point *found);

/* The principal curvature that is largest in size; positive if its centre lies on the level's negative side. */
double largest_curvature(const surface_point *point);

/* For two surfaces that face each other: the radius R with which they part, as gap + x^2 / 2R. It may be infinite. */
double parting_radius(const surface_point *a, const surface_point *b);
/* The length along them over which the gap between them changes by as much as itself. */
double gap_length(const surface_point *a, const surface_point *b);

#endif
