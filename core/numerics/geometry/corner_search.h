/* Where the sample's sharp edges have corners, found from its geometry alone: however a shape is written, and also
 * where several shapes meet, or a shape meets its image in a wall. */
#ifndef HERMAX_NUMERICS_GEOMETRY_CORNER_SEARCH_H
#define HERMAX_NUMERICS_GEOMETRY_CORNER_SEARCH_H

#include "numerics/geometry/search_box.h"

/* What fills a wedge, if not a medium. A perfect conductor is an electric wall. */
enum { ELECTRIC_WALL = -1, MAGNETIC_WALL = -2 };
enum { MOST_WEDGES = 8 };

typedef struct {
    double angle;
    int medium; /* or a wall */
} wedge;

/* A point in 2-D; in 3-D, a point of a sharp rim. */
typedef struct {
    double at[AXES]; /* NaN along a rim that follows an axis */
    bool upright;    /* It is a point, or such a rim. */
    unsigned fixed;  /* a bit for each axis along which it keeps its place */
    /* In order around it, in the plane across the rim. There are none if they are not known: where a surface comes to
     * a point, crosses itself or cannot be followed, or if there are too many. */
    wedge wedges[MOST_WEDGES];
    int wedge_count;
} sharp_corner;

typedef struct {
    sharp_corner *corners; /* for the caller to free */
    int count;
} corner_list;

/* `spacing` is that of a mesh which can follow the shapes. Where it cannot, they are taken to have a corner. */
corner_list find_corners(const problem *problem, double spacing);

/* It may add one several times. */
void add_corners_in_box(const search_box *box, corner_list *found);

/* Whether two corners have the same wedges in the same order, in either sense of turning. */
bool corners_are_alike(const sharp_corner *a, const sharp_corner *b);

#endif
