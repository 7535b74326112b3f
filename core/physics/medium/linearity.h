/* Whether a law can make new frequencies. */
#ifndef HERMAX_PHYSICS_MEDIUM_LINEARITY_H
#define HERMAX_PHYSICS_MEDIUM_LINEARITY_H

#include "physics/medium/law.h"

/* True if its D, current and rates are linear in the fields and the state, and do not depend on the time. */
bool law_is_linear(const graph *g, const law *l);

/* Whether any of those depends on the coordinates in a mask, such as ON_SPACE. */
bool law_depends(const graph *g, const law *l, int mask);
/* About how much a wave of this amplitude, polarised along an axis, changes the permittivity, over that. */
double law_nonlinearity(graph *g, const law *l, const double coordinates[AXES + 1], int axis, double amplitude,
                        double omega);

#endif
