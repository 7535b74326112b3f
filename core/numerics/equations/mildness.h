/* Whether a run in 1-D is long, and so mildly nonlinear that its cells may take the exponential integrator. */
#ifndef HERMAX_NUMERICS_EQUATIONS_MILDNESS_H
#define HERMAX_NUMERICS_EQUATIONS_MILDNESS_H

#include "numerics/equations/equations.h"

/* The numbers are set only if it is. */
typedef struct {
    bool mild;
    double share; /* of the response that is nonlinear at the sources' peak, in the most nonlinear medium */
    double index; /* the least of the nonlinear media, in the sources' band */
} nonlinearity;

/* `peak` is the sources' field, and `duration` the shortest time of the mesh and the media. */
nonlinearity judge_nonlinearity(const problem *problem, const equations *system, double peak, double duration);

#endif
