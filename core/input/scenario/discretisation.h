/* The sections `domain`, `time` and `method`, to be read in this order. */
#ifndef HERMAX_INPUT_SCENARIO_DISCRETISATION_H
#define HERMAX_INPUT_SCENARIO_DISCRETISATION_H

#include "input/reading/reader.h"

void read_domain(reader *r);
void read_time(reader *r);
void read_method(reader *r);

#endif
