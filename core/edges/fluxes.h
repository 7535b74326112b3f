/* The upwind flux. With [u] the value beyond a face less that within, and Y = 1 / Z the admittances,
 *
 *     E* = (Y E + Y' E' + n x [H]) / (Y + Y'),        H* = (Z H + Z' H' - n x [E]) / (Z + Z').
 *
 * So do their twins. Any other variable takes the mean. Beyond a wall or the surface of a perfect conductor lies the
 * mirror image, and beyond an absorbing layer nothing. */
#ifndef HERMAX_EDGES_FLUXES_H
#define HERMAX_EDGES_FLUXES_H

#include "edges/element.h"

/* Lays out one element's traces from `first_trace` on. Outer faces are numbered from `*outer_count`, which goes up. */
void lay_out_traces(element *one, int64_t first_trace, int *outer_count, precision least);

/* Writes the sums that give u* - u / 2 on each face, once all traces are laid out. On a face across an axis they
 * include the normal; on an oblique one they leave out the jumps' terms, and give the jumps apart. */
void write_fluxes(const equations *system, const problem *problem, const mesh *mesh, const element *elements,
                  element *one);

/* (n x [u])_k has the term sign n_j [u_l]. Returns the variable u_l for this one, or ABSENT. */
int flux_partner(const band_physics *physics, int variable_index, int axis, int *sign);

#endif
