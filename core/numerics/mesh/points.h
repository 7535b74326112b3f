/* Which points of a grid lie in which of a tile's cells. Every point of the box falls in exactly one cell of each set.
 */
#ifndef HERMAX_NUMERICS_MESH_POINTS_H
#define HERMAX_NUMERICS_MESH_POINTS_H

#include "numerics/mesh/mesh.h"

typedef struct {
    int64_t index; /* on its grid */
    double xi;     /* from the cell's centre, in cells */
} axis_point;

/* A tile's points are the product of a list along each axis, in which a cell's points stand together. */
typedef struct {
    axis_point *points[AXES];
    int count[AXES];
    int *start[AXES]; /* by cell, and one more */
    int64_t volume;
} tile_points;

tile_points points_of_grid(const mesh *mesh, int tile_index, int target_set, const sample_grid *grid);
/* The same places in every cell; an index counts them. */
tile_points points_in_every_cell(const mesh *mesh, const block *cells, const double *xi, int count);
void points_free(tile_points *points);

#endif
