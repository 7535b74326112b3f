/* The sections `output` and `checkpoint`. */
#ifndef HERMAX_INPUT_SCENARIO_RECORDING_H
#define HERMAX_INPUT_SCENARIO_RECORDING_H

#include "input/reading/reader.h"
#include "input/scenario/contents.h"

void read_output(reader *r, scenario *s);

#endif
