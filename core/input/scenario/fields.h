/* The names of the fields, and the sections `initial`, `forcing` and `exact`. */
#ifndef HERMAX_INPUT_SCENARIO_FIELDS_H
#define HERMAX_INPUT_SCENARIO_FIELDS_H

#include "input/reading/reader.h"

void read_fields(reader *r);

#endif
