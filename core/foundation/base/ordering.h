/* Comparisons for sorting. */
#ifndef HERMAX_FOUNDATION_BASE_ORDERING_H
#define HERMAX_FOUNDATION_BASE_ORDERING_H

#include <stdint.h>

/* -1, 0 or 1, as qsort wants it for a rising order. */
static inline int three_way(double a, double b) {
    return (a > b) - (a < b);
}

void sort_ascending(double *values, int64_t count);

#endif
