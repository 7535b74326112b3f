/* One scenario at ever finer settings, with the error of each run and the observed order. */
#ifndef HERMAX_JOBS_STUDY_CONVERGE_H
#define HERMAX_JOBS_STUDY_CONVERGE_H

#include "jobs/study/study.h"
#include "jobs/study/varied_setting.h"

/* `base` is the file as it stands. Prints the table, and returns an exit status. */
int converge(scenario_file *file, const scenario *base, convergence_plan plan, const run_settings *settings,
             const char *path);

#endif
