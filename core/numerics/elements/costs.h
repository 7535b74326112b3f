/* What elements will cost, from their outlines alone. */
#ifndef HERMAX_NUMERICS_ELEMENTS_COSTS_H
#define HERMAX_NUMERICS_ELEMENTS_COSTS_H

#include "numerics/elements/zone.h"

/* What every rank holds for each element or cell. */
enum { OUTLINE_BYTES = 2500 };

/* Sets the method and the longest step, once the degrees are known. */
void choose_adams_method(zone *dg);

/* The most steps that an element needs in a unit of time, given its trace_bound; see there. */
double step_rate(const zone *dg, int index, double trace_bound);
/* The multiply-adds of one of its steps, and those of a unit of time. */
double step_work(const zone *dg, int index);
double likely_work(const zone *dg, int index);
/* The zone's share of the time of a half step, roughly. */
double zone_share_of_work(const zone *dg, double tau);

/* Of this rank; 0 for NULL. */
double zone_memory(const zone *dg);

#endif
