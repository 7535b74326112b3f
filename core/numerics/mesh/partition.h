/* Who owns which tile: the box is halved again and again across its longest side, at equal work. */
#ifndef HERMAX_NUMERICS_MESH_PARTITION_H
#define HERMAX_NUMERICS_MESH_PARTITION_H

#include "numerics/mesh/mesh.h"

/* A rank for each tile, in an array that the caller frees. */
int *partition_tiles(const mesh *mesh, const double *costs);
/* The work of the busiest rank, under these owners or, for NULL, the present ones. */
double busiest_rank(const mesh *mesh, const double *costs, const int *owners);

#endif
