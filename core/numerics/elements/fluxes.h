/* The flux. With [u] the value beyond a face less that within, and Y = 1 / Z the admittances,
 *
 *     E* = (Y E + Y' E' + a n x [H]) / (Y + Y'),        H* = (Z H + Z' H' - a n x [E]) / (Z + Z').
 *
 * So do their imaginary parts. Any other variable takes the mean. Beyond a wall or the surface of a perfect conductor
 * lies the mirror image, and beyond an absorber nothing. With a = 1 it is the upwind flux. */
#ifndef HERMAX_NUMERICS_ELEMENTS_FLUXES_H
#define HERMAX_NUMERICS_ELEMENTS_FLUXES_H

#include "numerics/elements/zone.h"

/* a, for a side, if each element takes 2^level steps in a cycle. Towards the Hermite cells, which do not feel the flux,
 * it is always 1. */
double upwind_share(const zone *dg, int side, const int8_t *levels);

/* The weights of a variable's values within a face, and of those that its record has from beyond. */
typedef struct {
    double within, beyond;
} face_weights;

typedef struct {
    face_weights mean; /* u* without the jump's term; less u, if its derivative takes the strong form */
    face_weights jump; /* [u], times its factor in the other field's flux */
} variable_flux;

variable_flux flux_of(const zone *dg, int side, int variable_index, double upwind);

/* Which of the components of E and H a variable is, or is the imaginary part of; FIRST_STATE or more for any other. */
int component_of(const equations *system, int variable_index);
/* Whether a variable is a component of H or goes with one, so that its derivative takes the strong form. */
bool takes_strong_form(const equations *system, int variable_index);
/* (n x [u])_k has the term sign n_j [u_l]. Returns the variable u_l for this one, or ABSENT. */
int flux_partner(const equations *system, int variable_index, int axis, int *sign);

#endif
