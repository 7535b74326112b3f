/* A medium's free oscillation carries next to no field, so the fluxes leave its shortest waves undamped, and the
 * exchange with the nodes would feed them in elements of a high degree. This damps the two highest degrees of the
 * medium's states there. What that takes of a resolved wave falls with the mesh as its error does. */
#ifndef HERMAX_NUMERICS_COUPLING_STATE_DAMPING_H
#define HERMAX_NUMERICS_COUPLING_STATE_DAMPING_H

#include "numerics/elements/zone.h"
#include "numerics/mesh/thread_pool.h"

/* After a half step of this length into the set. */
void damp_states(const zone *dg, int set, double tau, thread_pool *pool);

#endif
