/* The functions that a formula can call. */
#ifndef HERMAX_EXPRESSION_FUNCTIONS_H
#define HERMAX_EXPRESSION_FUNCTIONS_H

#include "expression/formula.h"

enum { MOST_ARGUMENTS = 3 };

bool function_exists(const char *name, bool vectors);
void functions_offer(suggestion *hint, bool vectors);

/* Calls a function that exists. Returns NULL, or what is wrong in a string that the caller frees. */
char *function_call(graph *g, const char *name, const quantity *arguments, int count, quantity *result);

#endif
