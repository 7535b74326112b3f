/* How fast this machine steps a problem's cells and elements, measured in a few steps on small boxes. These are filled
 * with a wave like the problem's, and have its spacing, step and method. All ranks call these together. */
#ifndef HERMAX_JOBS_STUDY_TRIAL_RUNS_H
#define HERMAX_JOBS_STUDY_TRIAL_RUNS_H

#include "numerics/solver/solver.h"

typedef struct {
    const problem *p;
    const solver *planned; /* for that problem */
    const kernel_set *kernels;
} trial_setting;

/* The seconds of one core for a half step of a cell that the wave fills; NaN if the trial fails. */
double seconds_of_cell(const trial_setting *setting, int medium_index);

typedef struct {
    double per_work;    /* of stepping, for a unit of zone_facts.work */
    double per_element; /* of setting up */
} zone_rates;

/* From the surroundings of a place on an edge, in a box with such sides; NaN if the trial fails. */
zone_rates rates_of_zone(const trial_setting *setting, const double place[AXES], boundary sides);

typedef struct {
    double time, seconds; /* that it has reached, and taken */
    double pace;          /* the seconds for a unit of time, of late */
} head_start;

/* The run itself, until so many seconds are spent or it reaches a time. The pace is NaN if it fails. */
head_start start_of_run(const trial_setting *setting, double most_seconds, double until);

#endif
