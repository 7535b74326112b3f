/* The value of a formula: a scalar or a vector of terms, with its dimension. */
#ifndef HERMAX_FOUNDATION_EXPRESSION_QUANTITY_H
#define HERMAX_FOUNDATION_EXPRESSION_QUANTITY_H

#include <math.h>

#include "foundation/expression/graph.h"
#include "foundation/expression/units.h"

/* A scalar holds its term in all three components. */
typedef struct {
    term component[AXES];
    bool vector;
    dimension unit;
    counting counts;
} quantity;

static inline quantity scalar_quantity(term value, dimension unit) {
    return (quantity){{value, value, value}, .unit = unit};
}

static inline bool quantity_is_zero(const quantity *value) {
    return value->component[0] == ZERO && value->component[1] == ZERO && value->component[2] == ZERO;
}

/* A plain 0, infinity or NaN goes with any unit. */
static inline bool quantity_fits(const graph *g, const quantity *value, dimension unit) {
    const term first = value->component[0];
    const bool free_of_units =
        quantity_is_zero(value) || (graph_is_constant(g, first) && !isfinite(graph_number(g, first)));
    return (free_of_units && dimension_equal(value->unit, DIMENSIONLESS)) || dimension_equal(value->unit, unit);
}

#endif
