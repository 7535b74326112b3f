/* Tells from when a problem's energy can only fall. */
#ifndef HERMAX_PHYSICS_PROBLEM_PASSIVITY_H
#define HERMAX_PHYSICS_PROBLEM_PASSIVITY_H

#include "physics/problem/problem.h"

/* From this time on nothing feeds the box; infinite if that time never comes, or is not known. */
double time_left_alone(const problem *p);

#endif
