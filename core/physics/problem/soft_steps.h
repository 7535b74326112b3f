/* A function of x that is constant but for steps, with each step spread over a few cells. The spreading keeps the
 * Fourier transform at a wavenumber q to within (q h)^6 / 3000 of itself, for a spacing h. */
#ifndef HERMAX_PHYSICS_PROBLEM_SOFT_STEPS_H
#define HERMAX_PHYSICS_PROBLEM_SOFT_STEPS_H

#include "foundation/expression/graph.h"

typedef struct {
    double place, rise;
    bool soft; /* If not, it stays sharp. */
} step_in_x;

/* The steps ascend. Far from them the term is a choice between constants, and evenly spaced ones share one formula. So
 * a periodic grating makes few classes of cell. */
term soft_steps(graph *g, double first_value, const step_in_x *steps, int count, double spacing);

#endif
