/* One scenario with every combination of the values under `sweep:`. */
#ifndef HERMAX_JOBS_STUDY_SWEEP_H
#define HERMAX_JOBS_STUDY_SWEEP_H

#include "input/scenario/scenario.h"
#include "jobs/run/settings.h"

/* Returns an exit status. */
int sweep(scenario_file *file, const run_settings *settings, const char *path, report *messages);

#endif
