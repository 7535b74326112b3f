/* The absorbers, which lie outside the stated box: their thickness, and their damping as terms of the position.
 */
#ifndef HERMAX_NUMERICS_EQUATIONS_ABSORBERS_H
#define HERMAX_NUMERICS_EQUATIONS_ABSORBERS_H

#include "foundation/kernels/curl.h"
#include "physics/problem/problem.h"

typedef struct {
    int cells[AXES][2];
    term matched[AXES];     /* the damping rate of the perfectly matched layers across each axis */
    double shift[AXES];     /* alpha: their frequency shift */
    term compression[AXES]; /* 1 / kappa: what a real stretch leaves of the derivatives across each axis */
    term in_matched[AXES];
    term in_side[AXES][2]; /* 1 in the matched layer at that end, whose damping is also this ramp: */
    damping_ramp ramps[AXES][2];
    term plain;       /* that of the plain absorbers */
    term damping;     /* the sum of all these rates */
    double strongest; /* the highest of all these rates */
    int order;        /* the highest that any of them needs */
    term outside;     /* positive in any absorber */
} absorbers;

/* `permittivity` is the least one at each place, which sets the damping's scale. */
absorbers absorbers_plan(const problem *problem, term permittivity, report *messages);

#endif
