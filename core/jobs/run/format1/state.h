/* The converter of checkpoints of format 1, second half: the state. After it the run is like any other. */
#ifndef HERMAX_JOBS_RUN_FORMAT1_STATE_H
#define HERMAX_JOBS_RUN_FORMAT1_STATE_H

#include "jobs/run/session.h"
#include "results/output/checkpoint.h"

/* Compares the identities, loads the solver, and brings the head's output to the present format. All ranks call it.
 * Returns an exit status. */
int load_format1(session *run, checkpoint *found);

#endif
