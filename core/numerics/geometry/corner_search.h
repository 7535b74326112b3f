/* Where the sample's sharp edges have corners, found from its geometry alone: however a shape is written, and also
 * where several shapes meet, or a shape meets its image in a wall. */
#ifndef HERMAX_NUMERICS_GEOMETRY_CORNER_SEARCH_H
#define HERMAX_NUMERICS_GEOMETRY_CORNER_SEARCH_H

#include "physics/problem/problem.h"

/* A point in 2-D; in 3-D, a point of a sharp rim. */
typedef struct {
    double at[AXES]; /* NaN along a rim that follows an axis */
    bool upright;    /* It is a point, or such a rim. */
} sharp_corner;

typedef struct {
    sharp_corner *corners; /* for the caller to free */
    int count;
} corner_list;

/* `spacing` is that of a mesh which can follow the shapes. Where it cannot, they are taken to have a corner. */
corner_list find_corners(const problem *problem, double spacing);

#endif
