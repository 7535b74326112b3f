/* From the corners in a worker's view to the cells' Hermite interpolants, one cell to a vector lane. */
#ifndef HERMAX_NUMERICS_HERMITE_INTERPOLATION_H
#define HERMAX_NUMERICS_HERMITE_INTERPOLATION_H

#include "foundation/kernels/hermite_matrix.h"
#include "numerics/equations/classes.h"
#include "numerics/hermite/tfsf.h"
#include "numerics/mesh/thread_pool.h"

typedef struct {
    const class_table *table;
    const kernel_set *kernels;
    const tfsf *tfsf;
    bool total_field; /* also where the nodes hold the scattered one */
    hermite_matrix matrices[HIGHEST_ORDER + 1];
} interpolator;

interpolator interpolator_new(const class_table *table, const kernel_set *kernels, const tfsf *waves);

/* Fills one group's lanes with a batch's cells from `first` on, and spare lanes with its last. */
void interpolate_cells(const interpolator *hermite, worker *worker, const bucket *batch, int first,
                       const slab_shape *shape, const int32_t *slabs, double *arena);

/* Gives the node at a cell's centre, if it is on a wall, the wall's symmetry, which parameters that vary in space would
 * break. */
void symmetrise_record(const class_table *table, const tile_view *view, int cell, const node *centre, double *record);

#endif
