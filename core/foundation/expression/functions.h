/* The functions that a formula can call. */
#ifndef HERMAX_FOUNDATION_EXPRESSION_FUNCTIONS_H
#define HERMAX_FOUNDATION_EXPRESSION_FUNCTIONS_H

#include "foundation/expression/quantity.h"

enum { MOST_ARGUMENTS = 3 };

bool function_exists(const char *name, bool vectors);
/* Whether nothing else may have this name. A function that came after the first release hides no one's own name. */
bool function_is_reserved(const char *name);
void functions_offer(suggestion *hint, bool vectors);

/* The strings are NULL, or the caller's to free. With a misfit of dimensions, the value is still usable. */
typedef struct {
    quantity value;
    char *error, *misfit;
} call_result;

/* Calls a function that exists. diff(u, t), where u depends on the fields, gives graph_space_derivative(u, TIME_AXIS),
 * for the law to work out once it has all its rates. */
call_result function_call(graph *g, const char *name, const quantity *arguments, int count);

#endif
