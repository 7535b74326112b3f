/* The arithmetic of quantities, with the rules of their dimensions. Each reports faults as a function does. */
#ifndef HERMAX_FOUNDATION_EXPRESSION_OPERATORS_H
#define HERMAX_FOUNDATION_EXPRESSION_OPERATORS_H

#include "foundation/expression/functions.h"

call_result quantity_add(graph *g, quantity a, quantity b, bool subtract);
call_result quantity_multiply(graph *g, quantity a, quantity b, bool divide);
call_result quantity_power(graph *g, quantity base, quantity exponent);

#endif
