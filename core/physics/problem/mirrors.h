/* Planes in which the sample and its sources are their own mirror image. */
#ifndef HERMAX_PHYSICS_PROBLEM_MIRRORS_H
#define HERMAX_PHYSICS_PROBLEM_MIRRORS_H

#include "physics/problem/problem.h"

typedef struct {
    double at;
    boundary wall; /* that would stand for the other half */
} mirror;

/* Across an axis. It compares the media place by place, and does not ask whether a law is its own image. */
bool find_mirror(const problem *p, int axis, mirror *found);

#endif
