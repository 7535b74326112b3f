/* The converter of checkpoints of format 2. They differ from the present ones only in the DG zone. */
#ifndef HERMAX_JOBS_RUN_FORMAT2_STATE_H
#define HERMAX_JOBS_RUN_FORMAT2_STATE_H

#include "jobs/run/session.h"
#include "results/output/checkpoint.h"

/* Compares the identities, and loads the solver. All ranks call it. Returns an exit status. */
int load_format2(session *run, checkpoint *found);

#endif
