/* In a uniform, linear medium, in the open or in matched layers, one kernel takes each polarisation through a whole
 * substep (foundation/kernels/curl_plan.h). It sums the same series as a tape would. */
#ifndef HERMAX_NUMERICS_PROPAGATORS_CURL_STEP_H
#define HERMAX_NUMERICS_PROPAGATORS_CURL_STEP_H

#include "foundation/expression/tape.h"
#include "numerics/equations/classes.h"

/* By slot. `orders` is NULL, or has for some slots the first of the slabs for their orders in time, and else 0. */
typedef struct {
    const int32_t *input, *output, *orders;
} step_slabs;

/* Writes the step; or nothing, and returns false, if the class has other equations. */
bool write_curl_step(tape *code, const equations *system, const cell_class *local, const double spacing[AXES],
                     const step_slabs *slabs, bool single);

/* The time that one such instruction takes, in multiply-adds of a matrix. */
double curl_step_cost(const instruction *op, const kernel_set *kernels);

#endif
