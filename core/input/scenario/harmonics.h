/* How far a run's nonlinear media spread its light, for the materials that must follow it. */
#ifndef HERMAX_INPUT_SCENARIO_HARMONICS_H
#define HERMAX_INPUT_SCENARIO_HARMONICS_H

#include "physics/problem/problem.h"

/* Higher ones are far weaker, and a fit that reached for them would be worse at these. */
enum { HIGHEST_COVERED_HARMONIC = 3 };

/* Whether the sources are strong enough for their harmonics to need their true index. */
bool makes_harmonics(const problem *p);

#endif
