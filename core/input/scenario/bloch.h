/* The domain's Bloch boundaries and their wave vector. */
#ifndef HERMAX_INPUT_SCENARIO_BLOCH_H
#define HERMAX_INPUT_SCENARIO_BLOCH_H

#include "input/reading/reader.h"

/* `bloch_axes` has a bit for each axis whose boundary is `bloch`. */
void read_wave_vector(reader *r, item *domain, unsigned bloch_axes);
/* Once the media and the monitors are known: refuses what does not go with complex fields. */
void check_bloch_run(reader *r);

#endif
