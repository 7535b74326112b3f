/* A class's equations as an element uses them: each variable's rate, from the variables and their derivatives.
 *
 * The part of a rate that is linear and steady acts on the modes directly. What remains is found point by point, by the
 * same formulas that the Hermite cells use, so a law needs no code of its own here. An element whose field is weak can
 * leave that out. */
#ifndef HERMAX_NUMERICS_ELEMENTS_PHYSICS_H
#define HERMAX_NUMERICS_ELEMENTS_PHYSICS_H

#include "numerics/elements/remainder.h"
#include "numerics/equations/classes.h"

enum { FACE_GROUPS = AXES + 1, MOST_TRACED = 2 * (6 + 6 * AXES) };

/* An element keeps its variables by slot, and then their derivatives along each axis in turn; each as a row of modes.
 */
typedef struct {
    const cell_class *local;
    /* The slots that have a derivative along each axis; and last, along any. Their values on faces are needed. */
    int traced[FACE_GROUPS][MOST_TRACED], traced_count[FACE_GROUPS];
    int first_derivative[AXES], rows;

    /* The terms below that depend on the position. Symbol i stands for Dirac's delta at source i. */
    graph *g;
    /* The linear part is the sum of profile * weight * row. The first profile is 1. */
    term *profiles;
    int profile_count;
    double *weights; /* [profile][slot][row] */
    int *signals, signal_count;
    term *drives; /* [signal][slot]: the weights of the sources' signals */

    rate_remainder rest;
    bool linear_if_weak; /* All of the remainder is nonlinear in the fields. */

    double *energy;           /* [slot][slot]: the quadratic part of its density; NULL if that is not uniform */
    bool energy_is_quadratic; /* It has no other part. */
} element_physics;

/* Not for concurrent use with one store. */
element_physics *physics_new(const equations *system, const cell_class *local, layout_store *layouts);
void physics_free(element_physics *physics);

static inline const double *weights_of(const element_physics *physics, int profile, int slot) {
    return physics->weights + ((ptrdiff_t)profile * physics->local->count + slot) * physics->rows;
}

bool traces_variable(const element_physics *physics, int group, int variable_index);
/* Whether they differ only in their numbers, so that their elements can share a batch. */
bool physics_alike(const element_physics *a, const element_physics *b);

#endif
