/* One thread's way through the cycles and ticks of a half step. */
#ifndef HERMAX_ELEMENTS_TICKS_H
#define HERMAX_ELEMENTS_TICKS_H

#include "elements/stepper.h"

/* Each of the stepper's threads calls it. Returns the history at the half step's end. */
cycle_history take_ticks(const zone_stepper *stepper, const zone_step *step, int thread, extreme *softest);

#endif
