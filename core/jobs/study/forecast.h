/* How long a job will take on this machine, from its plan's counts of work and the rates of some trial runs. It only
 * informs the user: nothing that a run does depends on it. */
#ifndef HERMAX_JOBS_STUDY_FORECAST_H
#define HERMAX_JOBS_STUDY_FORECAST_H

#include "input/scenario/contents.h"
#include "numerics/solver/solver.h"

/* In seconds of one core, with all its stages and without its pictures; NaN if it cannot be told. All ranks call it. */
double forecast_seconds(const scenario *scene, const solver *planned, const kernel_set *kernels);

#endif
