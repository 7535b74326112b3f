/* The Hermite cells beyond the zone's outer faces, which give it the field there during a half step. In the first half
 * of a step that is the primal cell behind each face. In the second, each dual cell around a corner of the face gives a
 * part of it. */
#ifndef HERMAX_NUMERICS_COUPLING_DONORS_H
#define HERMAX_NUMERICS_COUPLING_DONORS_H

#include "numerics/elements/zone.h"
#include "numerics/hermite/interpolation.h"
#include "numerics/mesh/subdomain.h"
#include "numerics/multirate/half_step.h"
#include "numerics/propagators/propagator.h"

typedef struct donor_set donor_set;

/* All ranks call these together. */
donor_set *donors_new(const zone *dg, subdomain *part, const interpolator *hermite, const scheme *scheme,
                      layout_store *layouts);
void donors_free(donor_set *donors);

/* Its sizes hold from the start. */
const given_series *donors_series(const donor_set *donors);
/* Finds the series for a half step from this set of nodes, whose halo must be fresh. If `linear`, the cells
 * leave out their nonlinear terms. */
const given_series *donors_read(donor_set *donors, int set, double time, double tau, const excitation *excitations,
                                bool linear);

#endif
