/* An exponential integrator, for 1-D cells whose nonlinear terms are weak polynomials. The linear part of the half step
 * is exact however fast the poles are, so there are no substeps. The nonlinear terms are interpolated between Gauss's
 * points in space and Lobatto's in time, and found there by iteration. */
#ifndef HERMAX_NUMERICS_PROPAGATORS_EXPONENTIAL_H
#define HERMAX_NUMERICS_PROPAGATORS_EXPONENTIAL_H

#include "numerics/propagators/propagator_cache.h"

typedef struct exponential exponential;

/* For a half step of length tau, between the inputs and outputs of `like`. If the class suits it, `linear` becomes the
 * half step without the nonlinear terms, for the caller to free. Returns NULL if it does not, or if it has no such
 * terms.
 */
exponential *exponential_new(const propagator_cache *cache, const cell_class *local, const propagator *like, double tau,
                             block_matrix *linear);
void exponential_free(exponential *made);

/* That an arena needs. */
ptrdiff_t exponential_stride(const exponential *made);
/* `weights` are the scales', by variable. If the nonlinear terms prove too strong, it returns false, and the inputs are
 * as they were. */
bool exponential_play(const exponential *made, const double *weights, double budget, const frame *arenas);

#endif
