/* Terms without fields, as series in space about the nodes. */
#ifndef HERMAX_SOLVER_EVALUATION_H
#define HERMAX_SOLVER_EVALUATION_H

#include "solver/cells.h"

typedef struct {
    tape tape;
    int32_t *slabs; /* by term */
} evaluation;

/* `extents` counts the coefficients along each axis. Not for concurrent use. */
evaluation evaluation_new(solver *s, const int extents[AXES], const term *terms, int count);
void evaluation_free(evaluation *e);

/* Runs it at the start time for one group of the worker's nodes, moved by `shift` (or NULL), and
 * returns the arena. */
double *evaluation_run(const solver *s, worker *w, const evaluation *e, const bucket *nodes, int first,
                       const double *shift);

/* Makes these nodes the worker's, without looking at any field; returns them all as one bucket. */
bucket nodes_open(const solver *s, worker *w, int tile_index, int set, uint16_t cells[LARGEST_TILE]);

/* The layout of a series in space alone. */
layout *spatial_layout(solver *s, const int extents[AXES]);
layout *cubic_layout(solver *s, int side);

#endif
