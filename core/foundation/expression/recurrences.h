/* The orders of products, quotients and functions of series, each from the orders before it. */
#ifndef HERMAX_FOUNDATION_EXPRESSION_RECURRENCES_H
#define HERMAX_FOUNDATION_EXPRESSION_RECURRENCES_H

#include "foundation/expression/series_state.h"

/* out = base + weight times this order of the product `t`. False if that order vanishes. */
bool write_product(series *s, term t, int order, int32_t out, int32_t base, double weight);
int32_t find_product(series *s, term t, int order);
int32_t find_quotient(series *s, term t, int order);
int32_t find_function(series *s, term t, int order);
/* The term that is a function's derivative, up to its sign. */
term function_derivative(const graph *g, term t);

series_system series_factor(series *s, term matrix[AXES][AXES], int size);
/* Solves on the narrow coefficients. `frozen` does the rest too, with the matrix at the centre. */
void series_solve(series *s, const series_system *system, const int32_t *right, const int32_t *unknown, bool frozen);

#endif
