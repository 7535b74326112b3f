/* One value of `material`: a name, a law with its parameters, a file of data, or a list of these, which add. */
#ifndef HERMAX_INPUT_SCENARIO_MATERIAL_H
#define HERMAX_INPUT_SCENARIO_MATERIAL_H

#include "input/reading/reader.h"

/* Adds one medium to the problem, unless the value is at fault. */
void read_material(reader *r, item *value);
/* Whether a material is `pec`, or has that for its model. A user's plugin of that name prevails. */
bool names_conductor(reader *r, const item *material);

#endif
