/* Plane waves on the zone's faces. Where the two sides of a face hold different fields, the total and the scattered
 * one, the element gets the incident wave added to the values that it is given, or taken off them. */
#ifndef HERMAX_NUMERICS_COUPLING_ZONE_TFSF_H
#define HERMAX_NUMERICS_COUPLING_ZONE_TFSF_H

#include "numerics/elements/zone.h"
#include "numerics/hermite/tfsf.h"
#include "numerics/multirate/half_step.h"

typedef struct zone_tfsf zone_tfsf;

zone_tfsf *zone_tfsf_new(const zone *dg, const tfsf *waves, const given_series *given, report *messages);
void zone_tfsf_free(zone_tfsf *all);

/* Completes the series that the donors gave for a half step from this set of nodes. */
void zone_tfsf_add(const zone_tfsf *all, int set, double time, double tau, const given_series *given,
                   thread_pool *pool);

#endif
