/* How the user wants scenarios to be run, beyond what they say themselves. */
#ifndef HERMAX_JOBS_RUN_SETTINGS_H
#define HERMAX_JOBS_RUN_SETTINGS_H

#include <stdbool.h>

#include "foundation/kernels/kernels.h"

typedef struct {
    const kernel_set *kernels;
    int threads;
    bool resume, force, quiet;
    bool judged;   /* Its field will be compared with that of other runs. */
    bool undrawn;  /* The pictures' scripts are written, but not run. */
    bool is_stage; /* of a job, which shows the messages, draws the results and needs no last checkpoint */
    volatile double *share_done; /* NULL, or where another process follows the progress */
} run_settings;

#endif
