/* Two ways to make an oblique wave periodic. Each rewrites Maxwell's equations once they stand in the graph, and does
 * nothing unless the problem asks for it. */
#ifndef HERMAX_NUMERICS_EQUATIONS_OBLIQUE_H
#define HERMAX_NUMERICS_EQUATIONS_OBLIQUE_H

#include "numerics/equations/system.h"

/* The time shift. With the slowness s, fields are functions of t - s . r, so that curl becomes curl - s x d/dt:
 *
 *     d/dt (epsilon D + s x H) = curl H - ...,        d/dt (mu H - s x E) = -curl E + ...
 *
 * E and H stay the variables. The second equation is put into the first, so the rate of E needs no rate of H, and H
 * gains s x dE/dt / mu besides its own rate. */
void shift_time(equations *system, const problem *problem);
/* What takes the place of the least permittivity, for the speed of the waves along an axis, or along any
 * but that of the shift. */
enum { NO_SHIFT_AXIS = -1 };
term shifted_permittivity(const problem *problem, term permittivity, int axis);

/* Bloch waves. A field is Re((u + i v) exp(i k . r)), with u and v periodic; each variable u gains its imaginary part
 * v, and curl becomes curl + i k x. The laws must be linear. */
void add_imaginary_parts(equations *system, const problem *problem);
/* Turns the observables from those of u into those of the field. */
void observe_imaginary_parts(equations *system, const problem *problem);

#endif
