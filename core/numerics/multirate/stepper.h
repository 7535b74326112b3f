/* The zone's half step, with local time steps, shared among the ranks and their threads. Any sharing gives the same
 * bits. All ranks call each function together. */
#ifndef HERMAX_NUMERICS_MULTIRATE_STEPPER_H
#define HERMAX_NUMERICS_MULTIRATE_STEPPER_H

#include "numerics/multirate/schedule.h"

/* Once the operators are built. `given` has its sizes. */
zone_stepper zone_stepper_new(zone *dg, thread_pool *pool, const given_series *given);
void zone_stepper_free(zone_stepper *stepper);

/* Returns this rank's least eigenvalue of M, negated and over the element's own bound. */
extreme zone_advance(zone_stepper *stepper, const zone_step *step);

#endif
