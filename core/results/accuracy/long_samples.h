/* A sample in 1-D that is many waves long. Its cost is that of the steps that the light takes to cross it, so it gets
 * the highest order, on the coarsest mesh that carries the waves that matter. */
#ifndef HERMAX_RESULTS_ACCURACY_LONG_SAMPLES_H
#define HERMAX_RESULTS_ACCURACY_LONG_SAMPLES_H

#include "physics/problem/problem.h"

/* At that order so little more of a mesh already gains ten times. */
#define LONG_SAMPLE_SHRINKING 1.2

/* The spacing at which it should just reach a third of the accuracy; or 0 if it is no such sample. */
double coarsest_long_spacing(const problem *p, double accuracy);

#endif
