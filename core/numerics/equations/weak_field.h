/* How nonlinear the media are for a field of some size, and their equations for one that is too weak to show it. */
#ifndef HERMAX_NUMERICS_EQUATIONS_WEAK_FIELD_H
#define HERMAX_NUMERICS_EQUATIONS_WEAK_FIELD_H

#include "foundation/expression/algebra.h"
#include "physics/problem/problem.h"

/* The share of the response to a field of this size that is not linear in it, over a time, at a place. */
double nonlinear_share(const problem *problem, const double position[AXES], double size, double duration);
/* The same for one law. */
double law_share(const graph *graph, const law *law, graph_point at, double size, double duration);

/* The field at which that share is `share` in the most nonlinear medium, by its law at the centre of the box. */
double field_for_share(const problem *problem, double share, double duration);

/* Whether some law is nonlinear, and in all such a weak field also means weak states that nobody asks to see. */
bool may_be_linearised(const problem *problem);
/* The peak field below which the nonlinear terms change the whole run by less than `allowed`; or 0. `duration` is the
 * shortest time of the mesh and the media. */
double weak_field_limit(const problem *problem, double duration, double allowed);

/* The part of a term that is at most of first order in the variables and their derivatives. */
term linearised(graph *graph, term t);

#endif
