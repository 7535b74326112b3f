/* A propagator is the tape that takes a batch of cells of one class and order through a substep. */
#ifndef HERMAX_NUMERICS_PROPAGATORS_PROPAGATOR_TYPE_H
#define HERMAX_NUMERICS_PROPAGATORS_PROPAGATOR_TYPE_H

#include "foundation/expression/series.h"
#include "numerics/control/scheme.h"
#include "numerics/propagators/kinks.h"

/* Finds, from the input, the low coefficients of what multiplies the fields in the equations. */
typedef struct {
    tape tape;
    int count;
    int32_t slabs[2 * AXES + 3];
    double weights[2 * AXES + 3], thresholds[INHOMOGENEITIES];
} inhomogeneity_probe;

enum { PROBE_DEGREE = 3 };

/* The propagators for one class and order all have their input in the same place. */
typedef struct {
    inhomogeneity_probe probe;
    kink_probe kinks;
    tape tape;
    integrator integrator;
    slab_shape shape;
    int32_t *input, *output; /* slabs, by slot. They are the same if another substep can follow. */
    /* By slot, a vector with the highest order in time that the products reach; or NULL. */
    int32_t *last_order;
    int32_t *orders;   /* NULL, or by slot, the first of the slabs with its orders in time */
    bool packs_two;    /* It steps two groups in the time of one. */
    bool matrix_moves; /* M depends on the fields or the time, and lies here after a substep: */
    int32_t matrix[AXES][AXES];
    int32_t *record_offsets[HIGHEST_ORDER + 1]; /* what a node of each order takes from the output */
} propagator;

#endif
