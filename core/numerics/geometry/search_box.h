/* Boxes in which the sample's surfaces are looked at, on a grid of cubes that is not the mesh. Places in a box are in
 * its own coordinates, from -1 to 1. Its sides are equal along all the axes on which its surfaces depend. */
#ifndef HERMAX_NUMERICS_GEOMETRY_SEARCH_BOX_H
#define HERMAX_NUMERICS_GEOMETRY_SEARCH_BOX_H

#include "numerics/geometry/filling.h"

typedef struct {
    const problem *problem;
    mesh cubes;
    filling fill;
} search_grid;

/* It covers these positions. */
search_grid *search_grid_new(const problem *problem, double spacing, const interval extent[AXES]);
void search_grid_free(search_grid *grid);

typedef struct {
    const search_grid *grid;
    interval span[AXES];   /* in cubes */
    surface_list surfaces; /* those of the sample, and then the walls and seams of the stated box */
    int first_wall;
} search_box;

/* The cubes that may hold an edge, without their surfaces. The caller frees the list. */
search_box *cubes_with_edges(const search_grid *grid, int *count);
/* False if they cannot be followed. The caller frees them either way. */
bool find_box_surfaces(search_box *box);

void position_in_box(const search_box *box, const double at[AXES], double position[AXES]);
/* Beyond a wall lies the mirror image, and beyond a seam the stated box's other end. */
double label_in_box(const search_box *box, const double at[AXES]);
/* A bit for each axis on which a level depends. */
unsigned axes_of_level(const polynomial *level);

static inline double dot(const double a[AXES], const double b[AXES]) {
    return a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
}

#endif
