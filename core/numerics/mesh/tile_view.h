/* One tile as a half step sees it: the cells around the nodes that it fills, and the nodes at their corners.
 * Periodic seams, walls and other ranks' tiles are all resolved here, so that the code above sees only corners. */
#ifndef HERMAX_NUMERICS_MESH_TILE_VIEW_H
#define HERMAX_NUMERICS_MESH_TILE_VIEW_H

#include "numerics/mesh/buckets.h"

enum { MOST_CORNERS = 2 * LARGEST_TILE };

/* A node as a cell's corner. Bit a of `mirrored` is set for an image across axis a, and bit a + 3
 * too if that wall is electric. */
typedef struct {
    const double *record;
    uint16_t class_id;
    int8_t order;
    uint8_t mirrored;
} corner;

typedef struct {
    const mesh *mesh;
    int tile, target_set;
    block cells;
    corner corners[MOST_CORNERS];
    int corner_step[8];                  /* from a cell's lowest corner to each of the others */
    uint16_t first_corner[LARGEST_TILE]; /* by cell */
    int8_t orders[LARGEST_TILE];         /* by cell: the least among its corners that are not quiet */
} tile_view;

/* Whether all the corners of a tile's cells are quiet, and none of the cells is the DG zone's. */
bool tile_is_quiet(const mesh *mesh, int tile_index, int target_set);

/* Finds the corners and the orders of the cells around the nodes of `target_set`. */
void view_open_cells(tile_view *view, const mesh *mesh, int tile_index, int target_set);
/* Opens the nodes alone, without looking at any field, and returns them all as one bucket. */
bucket view_open_nodes(tile_view *view, const mesh *mesh, int tile_index, int set, uint16_t cells[LARGEST_TILE]);

/* The nodes at the centres of the cells. */
static inline node *view_nodes(const tile_view *view) {
    return view->mesh->tiles[view->tile].patches[view->target_set].nodes;
}

static inline void view_position(const tile_view *view, int cell, double position[AXES]) {
    mesh_node_position(view->mesh, &view->cells, view->target_set, cell, position);
}

/* Writes the centres of a batch's cells, from `first` on, into a group's lanes. Spare lanes get the last. */
void view_place(const tile_view *view, const bucket *batch, int first, int lanes, double *arena);

#endif
