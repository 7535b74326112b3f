/* The length of the step: chosen at the start, and shortened if the waves speed up. */
#ifndef HERMAX_SOLVER_CLOCK_H
#define HERMAX_SOLVER_CLOCK_H

#include "solver/state.h"

#define MOST_STEPS 1e10

/* Fills in the clock and the scheme. */
void clock_start(solver *s);
/* Spreads the time up to `end` evenly over half steps no longer than `tau`, ending on a whole step. */
void clock_reschedule(solver *s, double end, double tau);

double wave_speed(const solver *s, double permittivity);

#endif
