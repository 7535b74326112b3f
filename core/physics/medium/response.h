/* How a law answers a weak field, found by linearising its formulas about zero. */
#ifndef HERMAX_PHYSICS_MEDIUM_RESPONSE_H
#define HERMAX_PHYSICS_MEDIUM_RESPONSE_H

#include <complex.h>

#include "foundation/expression/algebra.h"
#include "physics/medium/law.h"

/* Derivatives with respect to E (the first three columns) and the state. */
typedef struct {
    int states;
    double *rates;   /* states by (3 + states) */
    double *flux;    /* of D: 3 by (3 + states) */
    double *current; /* likewise */
} response;

response response_at(graph *g, const law *l, const double coordinates[AXES + 1]);
void response_free(response *r);

/* The relative permittivity that a field along `axis` feels, for a time dependence exp(-i omega t). */
double complex response_permittivity(const response *r, int axis, double omega);
/* An entry of the permittivity for a plane wave along `heading`. Such a wave has no D along its way, so in a tilted
 * crystal it has some E there. */
double complex response_wave_permittivity(const response *r, int heading, int row, int axis, double omega);
/* Whether the permittivity has entries off its diagonal. */
bool response_mixes_axes(const response *r, double omega);
/* The amplitudes of the state variables in a field with these amplitudes. At an undamped resonance they are NaN,
 * and so is the permittivity. */
void response_states(const response *r, const double complex field[AXES], double omega, double complex *states);
/* The largest |eigenvalue| of the medium on its own, with D and the current summing to zero; NaN if D does not
 * determine E. */
double response_frequency(const response *r);
double response_least_permittivity(const response *r);

#endif
