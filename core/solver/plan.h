/* The tape that takes a batch of cells of one kind and order through a substep. */
#ifndef HERMAX_SOLVER_PLAN_H
#define HERMAX_SOLVER_PLAN_H

#include "expression/series.h"
#include "solver/scheme.h"

extern const double STAGE_TIMES[RUNGE_KUTTA_STAGES];

/* Finds, from the input, the low coefficients of what multiplies the fields in the equations. */
typedef struct {
    tape tape;
    int count;
    int32_t slabs[2 * AXES + 2];
    double weights[2 * AXES + 2], thresholds[CONTRASTS];
} contrast_gauge;

enum { CONTRAST_DEGREE = 3 };

/* The plans for one kind and order all have their input in the same place. */
struct plan {
    contrast_gauge gauge;
    tape tape;
    recipe recipe;
    slab_shape shape;
    int32_t *input, *output; /* slabs, by slot. They are the same if another substep can follow. */
    /* By slot, a vector with the highest order in time that the products reach; or NULL. */
    int32_t *last_order;
    bool matrix_moves; /* M depends on the fields or the time, and lies here after a substep: */
    int32_t matrix[AXES][AXES];
    int32_t *record_offsets[HIGHEST_ORDER + 1]; /* what a node of each order takes from the output */
};

/* Not for concurrent use with one store. */
plan *plan_new(const program *pr, const recipe *how, const scheme *sc, layout_store *layouts);
void plan_free(plan *pl);

#endif
