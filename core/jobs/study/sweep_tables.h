/* The files that gather a sweep's runs. Only the root calls these, with a variant for each run; they return an exit
 * status. */
#ifndef HERMAX_JOBS_STUDY_SWEEP_TABLES_H
#define HERMAX_JOBS_STUDY_SWEEP_TABLES_H

#include "jobs/study/sweep_plan.h"
#include "results/output/folder.h"

/* sweep.csv, and each monitor's tables joined. */
int write_sweep_tables(folder *out, const sweep_plan *plan, variant *const *variants);
int write_sweep_summary(folder *out, const sweep_plan *plan, variant *const *variants, int status);

#endif
