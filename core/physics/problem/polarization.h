/* What the sources and the data say of the field's direction. */
#ifndef HERMAX_PHYSICS_PROBLEM_POLARIZATION_H
#define HERMAX_PHYSICS_PROBLEM_POLARIZATION_H

#include "physics/problem/problem.h"

/* Whether the box has two dimensions, and they give E no part in its plane. It then crosses no edge. */
bool field_is_along_z(const problem *p);

#endif
