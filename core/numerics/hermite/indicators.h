/* How well a cell's polynomial carries the field, and the order that its centre node should keep. */
#ifndef HERMAX_NUMERICS_HERMITE_INDICATORS_H
#define HERMAX_NUMERICS_HERMITE_INDICATORS_H

#include "numerics/control/scales.h"
#include "numerics/mesh/buckets.h"
#include "numerics/propagators/propagator.h"

enum { MOST_CELLS_IN_BATCH = 32 };

typedef struct indicators indicators;

/* It keeps `scheme` and `scales`, and sees their later changes. */
indicators *indicators_new(const scheme *scheme, const field_scales *scales, layout_store *layouts);
void indicators_free(indicators *all);

/* A batch of cells, with their polynomials in the arenas of `frame`. */
typedef struct {
    const cell_class *local;
    const bucket *cells;
    const frame *frame;
} loaded_batch;

typedef struct {
    double error; /* estimated for one half step, relative to the scales */
    int cell;
} roughest_cell;

/* From the polynomials in `slabs`, finds the roughest cell and, unless `orders` is NULL, each cell's order by the rule
 * of the auto scheme. */
roughest_cell estimate_errors(const indicators *all, loaded_batch batch, const propagator *compiled,
                              const int32_t *slabs, int8_t *orders);
/* The same for E and H alone. */
roughest_cell estimate_field_errors(const indicators *all, loaded_batch batch, const propagator *compiled,
                                    const int32_t *slabs);
/* Each cell's inhomogeneity; or, if this returns true, the first is that of all. */
bool estimate_inhomogeneity(const indicators *all, loaded_batch batch, const inhomogeneity_probe *probe,
                            inhomogeneity *levels);
/* The paper's cutoff, on the polynomials at the end of the step. */
void apply_cutoff(const indicators *all, loaded_batch batch, const propagator *compiled, int8_t *orders);

#endif
