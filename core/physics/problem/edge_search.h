/* Where the problem's sharp edges are, for those who have no mesh to ask. */
#ifndef HERMAX_PHYSICS_PROBLEM_EDGE_SEARCH_H
#define HERMAX_PHYSICS_PROBLEM_EDGE_SEARCH_H

#include "foundation/expression/interval.h"
#include "physics/problem/problem.h"

typedef struct {
    graph *g;
    term label;
    interval *ranges;
} edge_search;

edge_search edge_search_new(const problem *problem);
void edge_search_free(edge_search *search);

/* False only if the box is sure to have no sharp edge. */
bool may_hold_edge(const edge_search *search, const interval box[AXES]);
/* The same within a distance of a position, along each axis; which may be infinite. */
bool edge_may_be_near(const problem *problem, const double position[AXES], const double distance[AXES]);

/* The places, ascending, where a line along an axis meets edges. The line is a box that is a point along the
 * others. The caller frees them. */
double *edges_along(const edge_search *search, const interval box[AXES], int axis, int *count);

#endif
