#include "numerics/elements/adams.h"

#include <math.h>

#include "foundation/signal/lagrange.h"

/* From tools/fits/adams.py. */
const adams_method ADAMS_METHODS[2] = {
    {4, 7, 3, 0.603, 1.03, {-0.68295, 0.38517, -0.07909}},
    {6, 10, 4, 0.219, 0.12, {0.19291, -1.00733, 0.66928, -0.13746}},
};

double longest_next_cycle(const cycle_history *history, double longest, precision kind) {
    static const double GROWTH = 0.2;
    return fmin(longest, fmax(ldexp(longest, kind == SINGLE ? -5 : -14), GROWTH * history->elapsed));
}

void begin_cycle(cycle_history *history, double length) {
    history->elapsed += length;
    memmove(history->lengths + 1, history->lengths, (MOST_PAST_RATES - 1) * sizeof length);
    history->lengths[0] = length;
}

bool cycles_are_even(const cycle_history *history, const adams_method *method) {
    bool even = history->done >= method->steps;
    for (int i = 1; i < method->steps; i++) {
        even &= history->lengths[i] == history->lengths[0];
    }
    return even;
}

/* The times at which this step and those before it began, in its own lengths from its start. Returns how many are
 * known. */
static int past_times(const cycle_history *history, int level, int64_t step, int most, double *times) {
    const int count = history->done >= most ? most : (int)MIN((history->done << level) + step + 1, most);
    times[0] = 0;
    for (int j = 1; j < count; j++) {
        const int64_t cycles_back = j <= step ? 0 : 1 + ((j - 1 - step) >> level);
        times[j] = times[j - 1] - history->lengths[cycles_back] / history->lengths[0];
    }
    return count;
}

/* Adds the factor times j! times the j-th divided difference, which for equal steps is the backward one. */
static void add_difference(const double *times, int j, double factor, double *weights) {
    for (int i = 0; i <= j; i++) {
        double weight = factor;
        for (int k = 0; k <= j; k++) {
            weight *= MAX(k, 1) / (k == i ? 1 : times[i] - times[k]);
        }
        weights[i] += weight;
    }
}

/* While the steps still grow, a long formula is far less stable, and a short, classical one stands in. */
int rate_weights(const adams_method *method, const cycle_history *history, int level, int64_t step, double *weights) {
    double times[MOST_PAST_RATES], powers[MOST_PAST_RATES];
    const int known = past_times(history, level, step, method->steps, times);
    const bool steady = known == method->steps && -times[known - 1] >= 0.97 * (known - 1);
    const int order = steady ? method->order : MIN(known, method->starting_order), count = steady ? known : order;
    CLEAR(weights, count);
    for (int i = 0; i < order; i++) {
        lagrange_coefficients(order, times, i, powers);
        for (int k = 0; k < order; k++) {
            weights[i] += powers[k] / (k + 1);
        }
    }
    for (int j = order; j < count; j++) {
        add_difference(times, j, method->gammas[j - order], weights);
    }
    for (int i = 0; i < count; i++) {
        weights[i] *= ldexp(history->lengths[0], -level);
    }
    return count;
}

int value_weights(const adams_method *method, const cycle_history *history, int level, int64_t step, double share,
                  double *weights) {
    double times[MOST_PAST_RATES + 1] = {1};
    const int count = 1 + past_times(history, level, step, method->order - 1, times + 1);
    lagrange_weights(count, times, share, weights);
    return count;
}
