/* Which cells of the mesh the DG zone takes over: all those around a primal node that an edge comes close to. So each
 * Hermite cell of either set lies within one filling. No surface crosses a face between the zone and the bulk, and
 * no divided cell touches the bulk. */
#ifndef HERMAX_NUMERICS_GEOMETRY_ZONE_CELLS_H
#define HERMAX_NUMERICS_GEOMETRY_ZONE_CELLS_H

#include "numerics/geometry/subdivision.h"

typedef struct {
    int64_t index[AXES], key;
    subcells boxes;
} zone_cell;

typedef struct {
    const mesh *mesh;
    zone_cell *cells; /* by z, y and x */
    int count;
} zone_cells;

/* Adds the cells within reach of a place, which is counted from the centre of a cell. Before zone_cells_find. */
void zone_cells_surround(zone_cells *all, const int64_t cell[AXES], const double at[AXES], double reach);
/* The cell that holds a position, and the place there from its centre. */
void cell_holding(const mesh *mesh, const double position[AXES], int64_t index[AXES], double at[AXES]);

/* Start the cells with the mesh. The reach says by medium how close is close, in cells along each axis: at least a
 * half, or NULL for that. False after reporting a shape that the mesh cannot follow, or more than `most` subcells. Free
 * the cells either way. */
bool zone_cells_find(zone_cells *all, const problem *problem, const double *reach, const detail_set *details,
                     double most, int threads, report *messages);
void zone_cells_free(zone_cells *all);

/* What lies where the zone has no cell, or no element. */
enum { IN_BULK = -1, BEYOND_MESH = -2, IN_CONDUCTOR = -3 };

/* The number of a cell in the zone, IN_BULK or BEYOND_MESH. The index is first wrapped around periodic axes. */
int zone_cell_at(const zone_cells *all, int64_t index[AXES]);
/* Whether a primal node is a corner of some cell of the bulk. */
bool node_is_live(const zone_cells *all, const int64_t node[AXES]);

/* The number of the subcell that holds a place, or is nearest to it. */
int subcell_at(const zone_cell *cell, const double at[AXES]);

/* The region whose edge passes a place, for messages. */
place region_near(const problem *problem, const mesh *mesh, const double at[AXES]);

#endif
