/* One half step of the staggered Hermite method, for any dimension, law and order. */
#ifndef HERMAX_SOLVER_HALF_STEP_H
#define HERMAX_SOLVER_HALF_STEP_H

#include "solver/state.h"

typedef struct {
    double tau;
    bool survey;           /* also find the peaks, and the roughness at a fixed order */
    bool watch;            /* let the monitors sample the field at the start, */
    double monitor_weight; /* with this weight in their integrals over time */
} step_request;

/* From the current set of nodes to the other; the current one is left as it is. The workers' extremes
 * and peaks then describe this process's cells. */
void half_step(solver *s, const step_request *request);

#endif
