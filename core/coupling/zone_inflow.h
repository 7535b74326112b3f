/* Plane waves on the zone's faces. Where the two sides of a face hold different fields, the total and the scattered
 * one, the element gets the incident wave added to the values that it is given, or taken off them. */
#ifndef HERMAX_COUPLING_ZONE_INFLOW_H
#define HERMAX_COUPLING_ZONE_INFLOW_H

#include "elements/half_step.h"
#include "elements/zone.h"
#include "stepping/inflow.h"

typedef struct zone_inflow zone_inflow;

zone_inflow *zone_inflow_new(const zone *dg, const inflow *waves, const given_series *given, report *messages);
void zone_inflow_free(zone_inflow *all);

/* Completes the series that the donors gave for a half step from this set of nodes. */
void zone_inflow_add(const zone_inflow *all, int set, double time, double tau, const given_series *given,
                     thread_pool *pool);

#endif
