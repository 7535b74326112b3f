/* The sections `material`, `compare` and `regions`: which media there are, and where. */
#ifndef HERMAX_INPUT_SCENARIO_REGIONS_H
#define HERMAX_INPUT_SCENARIO_REGIONS_H

#include "input/reading/reader.h"

void read_media(reader *r);

#endif
