/* The elements' steps in time: explicit Adams methods, with more past rates than their order needs, spent on stability.
 *
 * A step takes one evaluation of the rates, with every value right to the method's order. So an element can take any
 * power of two times a neighbour's steps, if it interpolates that one's faces in time. Level l takes 2^l steps in each
 * step of level 0, a cycle. */
#ifndef HERMAX_NUMERICS_ELEMENTS_ADAMS_H
#define HERMAX_NUMERICS_ELEMENTS_ADAMS_H

#include "foundation/base/memory.h"
#include "foundation/kernels/lanes.h"

enum { MOST_PAST_RATES = 10, HIGHEST_ADAMS_ORDER = 6 };

/* u(t + dt) = u(t) + dt sum of gamma_j times the j-th backward difference of the rates, for j < steps. */
typedef struct {
    int order, steps;
    int starting_order; /* the highest of a classical method that is about as stable */
    double radius;      /* of the half disc of lambda dt in which it is stable */
    double error;       /* A wave's frequency is off by this times (omega dt)^order. */
    double gammas[MOST_PAST_RATES - HIGHEST_ADAMS_ORDER]; /* from j = order on */
} adams_method;

extern const adams_method ADAMS_METHODS[2];

/* The cycles since the last start, at which no earlier rates were known. */
typedef struct {
    int64_t done;
    double elapsed;                  /* until the present one ends */
    double lengths[MOST_PAST_RATES]; /* of the present one, and of those before it */
} cycle_history;

/* The longest that the next cycle may be. A start has no past rates, and so begins with Euler's method on a very short
 * one. Faster growth from there would magnify the errors of the first. */
double longest_next_cycle(const cycle_history *history, double longest, precision kind);
void begin_cycle(cycle_history *history, double length);
/* Whether the weights are now those of equal steps, at every level. */
bool cycles_are_even(const cycle_history *history, const adams_method *method);

/* For a step of a level within the present cycle. Each returns the number of weights, the latest first. These are of
 * the rates at its start and before, and include its length: */
int rate_weights(const adams_method *method, const cycle_history *history, int level, int64_t step, double *weights);
/* And these of the values at its end and before, for the value after a share of it. */
int value_weights(const adams_method *method, const cycle_history *history, int level, int64_t step, double share,
                  double *weights);

#endif
