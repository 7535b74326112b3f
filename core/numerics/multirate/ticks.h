/* One thread's way through the cycles and ticks of a half step. */
#ifndef HERMAX_NUMERICS_MULTIRATE_TICKS_H
#define HERMAX_NUMERICS_MULTIRATE_TICKS_H

#include "numerics/multirate/schedule.h"

/* Each of the stepper's threads calls it. Returns the history at the half step's end. */
cycle_history take_ticks(const zone_stepper *stepper, const zone_step *step, int thread, extreme *softest);

#endif
