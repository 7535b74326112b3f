/* How thick the absorbers must be, where the tolerance alone does not tell. */
#ifndef HERMAX_RESULTS_ACCURACY_ABSORBER_NEEDS_H
#define HERMAX_RESULTS_ACCURACY_ABSORBER_NEEDS_H

#include "results/accuracy/demands.h"

/* 0 if the waves are weak enough there. */
double absorber_for_strong_waves(const problem *p, double accuracy);

#endif
