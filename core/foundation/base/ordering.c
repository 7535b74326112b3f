#include "foundation/base/ordering.h"

#include <stdlib.h>

static int by_value(const void *a, const void *b) {
    return three_way(*(const double *)a, *(const double *)b);
}

void sort_ascending(double *values, int64_t count) {
    qsort(values, (size_t)count, sizeof *values, by_value);
}
