/* The quantities that can be sampled, as formulas in the variables of each class of cell. */
#ifndef HERMAX_NUMERICS_OBSERVING_OBSERVATION_H
#define HERMAX_NUMERICS_OBSERVING_OBSERVATION_H

#include "foundation/expression/series.h"
#include "numerics/hermite/interpolation.h"
#include "numerics/mesh/subdomain.h"
#include "numerics/observing/ghosts.h"

/* For one class of cell: a tape from the variables at a point to the quantities there. */
typedef struct {
    tape tape;
    int32_t *input;  /* by slot, or NO_SLAB if the variable is not needed */
    int32_t *output; /* by quantity */
    bool positional;
} point_formulas;

/* The way to sample one list of quantities. */
typedef struct {
    int *quantities, count;
    bool in_quiet_cells;
    const layout *layouts[HIGHEST_ORDER + 1];
    point_formulas *_Atomic *by_class;
} observation;

typedef struct {
    subdomain *part;
    const interpolator *hermite;
    layout_store *layouts;
    const struct zone *dg; /* or NULL */
    ghost_set for_sensors, for_all;
    const ghost_set *ghosts; /* one of those, for the sampling at hand */
    observation **observations;
    int observation_count;
} sampler;

void sampler_free(sampler *sampler);

/* Before tiles are sampled in one set of nodes: those that are `wanted`, which must always be the sensors', or all for
 * NULL. All ranks call it together. */
void sampler_prepare(sampler *sampler, const bool *wanted, int set);

/* The sampler keeps it. Not for concurrent use. */
observation *observation_for(sampler *sampler, const int *quantities, int count);

/* Any thread may call it. */
const point_formulas *formulas_for(const sampler *sampler, observation *wanted, int class_id);

#endif
