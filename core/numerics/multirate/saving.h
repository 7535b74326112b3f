/* The zone in a checkpoint: what is common to all its elements, and then their blocks, each by its owner. Neither
 * depends on the threads or the ranks. */
#ifndef HERMAX_NUMERICS_MULTIRATE_SAVING_H
#define HERMAX_NUMERICS_MULTIRATE_SAVING_H

#include "foundation/base/bytes.h"
#include "numerics/multirate/stepper.h"

void zone_transfer_state(zone_stepper *stepper, stream *bytes);
void zone_transfer_block(zone_stepper *stepper, int block, int set, stream *bytes);

/* 0 for NULL. */
static inline int zone_block_count(const zone *dg) {
    return dg != NULL ? (dg->count + ELEMENTS_IN_BLOCK - 1) / ELEMENTS_IN_BLOCK : 0;
}

#endif
