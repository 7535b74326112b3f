/* A class's equations as numbers, where they are no more than the curls, the memories of matched layers, and pairs of
 * linear states that each follow one component of E or none. */
#ifndef HERMAX_NUMERICS_EQUATIONS_CURL_SYSTEM_H
#define HERMAX_NUMERICS_EQUATIONS_CURL_SYSTEM_H

#include "foundation/kernels/curl_plan.h"
#include "numerics/equations/classes.h"

/* One polarisation. Its plan has all that does not depend on the order or on the arena. */
typedef struct {
    curl_plan plan;
    int slots[MOST_CURL_VARIABLES], free_slots[MOST_POLES][2];
} curl_system;

/* Whether every rate is a sum of variables and derivatives, times constants. */
bool has_constant_rates(const cell_class *local);

/* Returns how many polarisations there are, or 0 if the class has other equations. Derivatives are scaled to `length`.
 */
int find_curl_systems(const equations *system, const cell_class *local, int dimensions, double length,
                      curl_system found[2]);

#endif
