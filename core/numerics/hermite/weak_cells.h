/* Which cells of a nonlinear medium may take its linearised law in a half step. The terms that this leaves out must be
 * within the half step's share of the tolerance. And lest a faint harmonic vanish, each must be within the tolerance of
 * what it is where that medium's field has been strongest. The verdict depends only on a cell's corners and on the
 * peaks. */
#ifndef HERMAX_NUMERICS_HERMITE_WEAK_CELLS_H
#define HERMAX_NUMERICS_HERMITE_WEAK_CELLS_H

#include "numerics/hermite/indicators.h"
#include "numerics/mesh/tile_view.h"

typedef struct weak_limits weak_limits;

weak_limits *weak_limits_new(const class_table *table, const scheme *scheme, const field_scales *scales);
void weak_limits_free(weak_limits *limits);
/* Catches up with the scales and the classes. Call it before each half step, from one thread. */
void weak_limits_renew(weak_limits *limits);

/* Whether any cell of any tile could be weak. */
bool weak_limits_apply(const weak_limits *limits);
/* Gives the weak ones among the view's cells, whose centres are `nodes`, the class that stands in for theirs. It
 * passes over those that the exponential integrator will step. */
void mark_weak_cells(const weak_limits *limits, const tile_view *view, node *nodes);
/* The same verdict for all the cells of a 1-D batch together, from their polynomials. */
bool batch_is_weak(const weak_limits *limits, loaded_batch batch, const propagator *compiled);
/* The same verdict from the largest size of each of a class's variables. */
bool values_are_weak(const weak_limits *limits, int class_id, const double *by_slot);

#endif
