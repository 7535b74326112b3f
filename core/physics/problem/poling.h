/* Media that differ in their nonlinear terms alone, as the domains of a poled crystal do. In 1-D they can be one
 * medium, whose nonlinear coefficients pass smoothly from one value to the next within a few cells. No edge is then
 * left between them, and no elements are needed there. */
#ifndef HERMAX_PHYSICS_PROBLEM_POLING_H
#define HERMAX_PHYSICS_PROBLEM_POLING_H

#include "physics/problem/problem.h"

/* Joins all such media, if the regions are sharp slabs in a box that is not periodic. Call it before lay_regions. */
void join_poled_media(problem *p);

#endif
