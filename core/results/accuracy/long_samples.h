/* A sample in 1-D that is many waves long. Its cost is that of the steps that the light takes to cross it, so it gets
 * the highest order, on the coarsest mesh that carries the waves that matter. */
#ifndef HERMAX_RESULTS_ACCURACY_LONG_SAMPLES_H
#define HERMAX_RESULTS_ACCURACY_LONG_SAMPLES_H

#include "physics/problem/problem.h"

/* From one level to the next. At that order so little more of a mesh already gains ten times. */
#define LONG_SAMPLE_SHRINKING 1.2
#define LONG_SAMPLE_TIGHTENING 4.0
/* Its error gathers steadily along the way, so two runs seldom agree by chance. Their difference counts this often. */
#define LONG_SAMPLE_FACTOR 1.25

typedef struct {
    double spacing, tolerance;
} long_plan;

/* The coarsest run that should reach a third of the accuracy; with a spacing of 0 if it is no such sample. */
long_plan plan_long_sample(const problem *p, double accuracy);

/* Whether a monitor before the regions reads a harmonic. A poled crystal then needs its sharp edges, which send it. */
bool reads_backward_harmonic(const problem *p);

#endif
