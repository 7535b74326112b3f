/* Interval arithmetic: bounds on terms of the position over a box. A bound may be loose, but always holds. */
#ifndef HERMAX_FOUNDATION_EXPRESSION_INTERVAL_H
#define HERMAX_FOUNDATION_EXPRESSION_INTERVAL_H

#include <math.h>

#include "foundation/expression/graph.h"

typedef struct {
    double low, high;
} interval;

/* Fills in `ranges` for every term of the graph. A term that may be undefined gets the whole line. */
void graph_ranges(const graph *g, const interval box[AXES], interval *ranges);

#define EMPTY_INTERVAL ((interval){INFINITY, -INFINITY})

static inline interval interval_with(interval range, double value) {
    return (interval){value < range.low ? value : range.low, value > range.high ? value : range.high};
}

static inline bool interval_is_point(interval range) {
    return range.low == range.high;
}

#endif
