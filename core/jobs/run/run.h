/* One run, from a scenario to a folder of results. All ranks call these together. */
#ifndef HERMAX_JOBS_RUN_RUN_H
#define HERMAX_JOBS_RUN_RUN_H

#include "jobs/run/settings.h"
#include "results/output/summary.h"

typedef struct {
    run_summary summary; /* with the exit status */
    bool started;        /* The folder holds this run's results. */
    bool drawn;
} run_result;

run_result run_scenario(scenario *scene, const run_settings *settings, const char *path, report *messages);

/* "5000 cells, m = 0 to 6, tolerance 1e-04" */
void describe_method(const problem *p, text *to);

#endif
