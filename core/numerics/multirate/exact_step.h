/* In 1-D, the half step of linear elements is the exponential of their rates: one banded matrix, however thin a film or
 * good a conductor. In more dimensions it would be too large to gain anything. */
#ifndef HERMAX_NUMERICS_MULTIRATE_EXACT_STEP_H
#define HERMAX_NUMERICS_MULTIRATE_EXACT_STEP_H

#include "numerics/elements/zone.h"
#include "numerics/mesh/thread_pool.h"
#include "numerics/multirate/half_step.h"

typedef struct exact_step exact_step;

exact_step *exact_step_new(const zone *dg, thread_pool *pool);
void exact_step_free(exact_step *exact);

/* Takes the clusters that are linear, which while the field is weak may be all. True if it has left no element. */
bool exact_step_advance(exact_step *exact, const zone_step *step);

#endif
