/* Values of the Hermite interpolant, and of formulas in it, at points inside the cells of a tile. */
#ifndef HERMAX_SOLVER_SAMPLING_H
#define HERMAX_SOLVER_SAMPLING_H

#include "solver/cells.h"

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

tile_points points_of_grid(const mesh *m, int tile_index, int target_set, const sample_grid *grid);
/* The same places in every cell; an index counts them. */
tile_points points_in_every_cell(const mesh *m, const block *cells, const double *xi, int count);
void points_free(tile_points *points);

/* The way to sample these quantities. The solver keeps it. Not for concurrent use. */
observation *observation_for(solver *s, const int *quantities, int count);
void observations_free(solver *s);

/* values[quantity][z][y][x] in the worker's open tile, in a buffer of the worker's. */
const double *sample_tile(solver *s, worker *w, int tile_index, observation *o, const tile_points *points, double time);

#endif
