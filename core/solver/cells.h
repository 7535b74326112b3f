/* From a tile's nodes to batches of cell polynomials. */
#ifndef HERMAX_SOLVER_CELLS_H
#define HERMAX_SOLVER_CELLS_H

#include "solver/state.h"

/* Whether all the corners of a tile's cells are quiet. */
bool tile_is_quiet(const solver *s, int tile_index, int target_set);

/* Makes this the worker's tile: finds the corners of the cells around the nodes of `target_set`, and
 * each cell's order, the least among its corners that are not quiet. */
void cells_open(const solver *s, worker *w, int tile_index, int target_set);

/* Cells of one kind and order, from anywhere in a tile. */
typedef struct {
    int kind, order, count;
    const uint16_t *cells;
} bucket;

typedef struct {
    int count;
    bucket buckets[LARGEST_TILE];
    uint16_t cells[LARGEST_TILE];
} sorting;

/* Sorts cells by the kinds in `nodes` and by `orders`, leaving out those whose order is QUIET. */
void cells_sort(const node *nodes, const int8_t *orders, int count, sorting *sorted);

/* Up to `size` cells of a bucket, from `first` on. */
static inline bucket bucket_part(const bucket *b, int first, int size) {
    return (bucket){b->kind, b->order, MIN(size, b->count - first), b->cells + first};
}

/* These fill one group's lanes with a batch's cells from `first` on, and spare lanes with its last. */
void cells_interpolate(const solver *s, worker *w, const bucket *batch, int first, const slab_shape *shape,
                       const int32_t *slabs, double *arena);
void cells_place(const solver *s, const worker *w, const bucket *batch, int first, double *arena);

/* Gives a node on a wall the wall's symmetry, which parameters that vary in space would break. */
void cells_symmetrise(const solver *s, const worker *w, int cell, const node *n, double *record);

#endif
