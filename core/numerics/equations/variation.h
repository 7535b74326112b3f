/* How far the media are from uniform, which decides the step, the orders, and what a failure is blamed on.
 */
#ifndef HERMAX_NUMERICS_EQUATIONS_VARIATION_H
#define HERMAX_NUMERICS_EQUATIONS_VARIATION_H

#include "numerics/equations/equations.h"
#include "numerics/equations/evaluation.h"

/* The largest changes from cell to cell. A sharp edge counts for nothing here. */
typedef struct {
    extreme steepness; /* of the permittivity, relative to itself: its derivative, or 0.85 times the root of its
                          curvature */
    extreme chirp;     /* of the poles' frequency, in radians per time that a wave takes to cross a cell */
} media_variation;

/* All ranks call it together. */
media_variation measure_variation(const evaluator *on, const equations *system);

/* The square of the plasma frequency: how strongly the states and the currents at a place answer a weak field. */
term plasma_frequency2(const problem *problem, const equations *system);

#endif
