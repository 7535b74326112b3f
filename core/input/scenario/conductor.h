/* The material `pec`: a perfect conductor. It is a medium with no field in it, so its law is never stepped. */
#ifndef HERMAX_INPUT_SCENARIO_CONDUCTOR_H
#define HERMAX_INPUT_SCENARIO_CONDUCTOR_H

#include "input/reading/reader.h"

/* The index of the one medium that all conductors share, which is added if need be. */
int conductor_medium(reader *r, const item *material);
/* Call it once all other media are read. The problem must have room for one more. */
void complete_conductor(reader *r);

#endif
