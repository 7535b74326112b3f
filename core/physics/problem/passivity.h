/* Tells from when a problem's energy can only fall. */
#ifndef HERMAX_PHYSICS_PROBLEM_PASSIVITY_H
#define HERMAX_PHYSICS_PROBLEM_PASSIVITY_H

#include "physics/problem/problem.h"

/* From this time on nothing feeds the box; infinite if that time never comes, or is not known. */
double time_left_alone(const problem *p);
/* Whether the field after the sources is a sum of modes that do not grow: the sample is linear, does not change, and
 * has no gain at the sources' frequencies or around them. */
bool rings_down_linearly(const problem *p);

#endif
