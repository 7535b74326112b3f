#include "foundation/base/search.h"

#include <stddef.h>

int first_passing(int count, index_test *passes, const void *context) {
    int low = 0, high = count;
    while (low < high) {
        const int middle = low + (high - low) / 2;
        if (passes(middle, context)) {
            high = middle;
        } else {
            low = middle + 1;
        }
    }
    return low;
}

static double cost_before(const cost_row *row, int item) {
    return row->sums[row->starts != NULL ? row->starts[item] : item];
}

typedef struct {
    cost_row row;
    double cost;
} cut;

static bool lies_beyond(int item, const void *context) {
    const cut *at = context;
    return cost_before(&at->row, item) + cost_before(&at->row, item + 1) >= 2 * at->cost;
}

int split_by_cost(cost_row row, int part, int parts) {
    if (part == parts) {
        return row.count;
    }
    const double start = cost_before(&row, 0), total = cost_before(&row, row.count) - start;
    return first_passing(row.count, lies_beyond, &(cut){row, start + total * part / parts});
}
