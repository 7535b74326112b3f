/* Which cells of the mesh the band takes over: all those around a primal node that an edge comes close to. So each
 * Hermite cell of either set lies within one filling. No surface crosses a face between the band and the bulk. */
#ifndef HERMAX_EDGES_BAND_CELLS_H
#define HERMAX_EDGES_BAND_CELLS_H

#include "edges/filling.h"

typedef struct {
    int64_t index[AXES], key;
    surface_list surfaces;
    int first_piece, piece_count;
} band_cell;

typedef struct {
    const mesh *mesh;
    band_cell *cells; /* by z, y and x */
    int count;
    double reach; /* how close, in cells along each axis; at least a half */
} band_cells;

/* Adds the cells within reach of a place, which is counted from the centre of a cell. Before band_cells_find. */
void band_cells_surround(band_cells *band, const int64_t cell[AXES], const double at[AXES], double reach);
/* The cell that holds a position, and the place there from its centre. */
void cell_holding(const mesh *mesh, const double position[AXES], int64_t index[AXES], double at[AXES]);

/* Start the cells with the mesh and the reach. False after reporting a shape that the mesh cannot follow, or more than
 * `most` cells. Free the cells either way. */
bool band_cells_find(band_cells *band, const problem *problem, double most, report *messages);
void band_cells_free(band_cells *band);

/* What lies where the band has no cell, or no element. */
enum { IN_BULK = -1, BEYOND_MESH = -2, IN_CONDUCTOR = -3 };

/* The number of a cell in the band, IN_BULK or BEYOND_MESH. The index is first wrapped around periodic axes. */
int band_cell_at(const band_cells *band, int64_t index[AXES]);
/* Whether a primal node is a corner of some cell of the bulk. */
bool node_is_live(const band_cells *band, const int64_t node[AXES]);

/* The region whose edge passes a place, for messages. */
place region_near(const problem *problem, const mesh *mesh, const double at[AXES]);

#endif
