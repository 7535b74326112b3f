/* Binary searches. */
#ifndef HERMAX_FOUNDATION_BASE_SEARCH_H
#define HERMAX_FOUNDATION_BASE_SEARCH_H

#include <stdbool.h>

typedef bool index_test(int index, const void *context);

/* The first index below `count` that passes the test, or `count`. All that follow it must pass too. */
int first_passing(int count, index_test *passes, const void *context);

/* A row of items, of which those before item i cost sums[i]. With `starts`, item i is instead the group from starts[i]
 * up to starts[i + 1]. Either array has an entry for the row's end. */
typedef struct {
    const double *sums;
    const int *starts; /* or NULL */
    int count;
} cost_row;

/* The first item of a part, if the row is cut into so many of equal cost; for part == parts, the row's end. An item
 * goes to the part that holds its middle. */
int split_by_cost(cost_row row, int part, int parts);

#endif
