/* A monitor's results against the swept key that has the most values: as curves along the key if each run has few rows,
 * as a curve per run if there are few runs, and otherwise as a map. */
#ifndef HERMAX_JOBS_STUDY_SWEEP_PICTURE_H
#define HERMAX_JOBS_STUDY_SWEEP_PICTURE_H

#include "jobs/study/sweep_plan.h"
#include "results/output/folder.h"

/* Returns an exit status. */
int write_sweep_script(folder *out, const sweep_plan *plan, variant *const *variants, const scenario *base,
                       const char *monitor_name);

#endif
