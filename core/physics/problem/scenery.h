/* What lies where in a scene, found by probing it: at its regions' own places, so that none is too small to be seen,
 * and on a grid, for those that are formulas. */
#ifndef HERMAX_PHYSICS_PROBLEM_SCENERY_H
#define HERMAX_PHYSICS_PROBLEM_SCENERY_H

#include "physics/problem/problem.h"

enum { MIXED_MEDIA = -1 }; /* in place of a medium, within a diffuse edge */

/* A term of a law that varies with the place or the time. */
typedef struct {
    int medium;
    term value;
} varying_term;

typedef struct {
    const problem *problem;
    graph *g; /* with only these terms, since an evaluation visits all */
    term *fractions;
    varying_term *varying;
    int varying_count;
    double *weak_field; /* by variable */
} scenery;

scenery scenery_new(const problem *p);
void scenery_free(scenery *view);

typedef struct {
    double low[AXES], high[AXES];
} volume;

volume whole_box(const problem *p);
/* The part of the box between two coordinates along an axis, in either order. */
volume box_slice(const problem *p, int axis, double one, double other);

/* The medium at a point, as a layer that starts at the depth 0. */
layer scenery_layer(const scenery *view, const double point[AXES]);
/* The layers that a wave meets along the line through a point. The caller frees them. */
layer *scenery_layers(const scenery *view, const source *wave, const double point[AXES], int *count);
/* Whether a volume holds only these layers, each uniform and at rest. If not, `where` gets a place that differs. */
bool scenery_is_layered(const scenery *view, const source *wave, const layer *layers, int count, volume part,
                        double where[AXES]);

#endif
