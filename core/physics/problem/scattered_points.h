/* Looking at the sample in some places, for those who have no mesh. */
#ifndef HERMAX_PHYSICS_PROBLEM_SCATTERED_POINTS_H
#define HERMAX_PHYSICS_PROBLEM_SCATTERED_POINTS_H

#include "foundation/expression/algebra.h"
#include "physics/problem/problem.h"

/* At the start of the run, in the box; or unless `part` is NULL, in and around that region. The first is the centre,
 * and the rest are spread evenly. */
graph_point scattered_point(const problem *p, const region *part, int index);

/* Brings two points up to either side of an edge between them, to 1e-5 of their distance. False if a term that is
 * constant between the edges is the same at both. */
bool close_in_on_edge(const graph *g, term filling, graph_point ends[2]);

#endif
