/* Laying regions on top of one another, which gives each medium its volume fraction. */
#ifndef HERMAX_PHYSICS_PROBLEM_LAYERING_H
#define HERMAX_PHYSICS_PROBLEM_LAYERING_H

#include "physics/problem/problem.h"

/* Sets each medium's `fraction` and `present`, and the problem's `filling`, from its regions. */
void lay_regions(problem *problem);

/* A term of the media as it would be with no sharp region. */
term without_sharp_edges(const problem *problem, term value);

#endif
