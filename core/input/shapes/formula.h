/* A shape given by a formula: "a < b", or on its own the inside where it is positive. */
#ifndef HERMAX_INPUT_SHAPES_FORMULA_H
#define HERMAX_INPUT_SHAPES_FORMULA_H

#include "input/shapes/kind.h"

void read_formula_shape(reader *r, item *value, body_list *list);

#endif
