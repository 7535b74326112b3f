/* Taking cells of one kind and order through a half step, a batch at a time. */
#ifndef HERMAX_SOLVER_BATCH_H
#define HERMAX_SOLVER_BATCH_H

#include "solver/cells.h"
#include "solver/half_step.h"

enum { MOST_SIGNALS = SIGNALS_PER_SOURCE * MOST_SOURCES };

typedef struct {
    step_request request;
    double time;
    int target_set;
    bool driven; /* Some source or forcing is on. */
    int signal_count;
    double (*signals)[SIGNAL_SLOTS];
} step_job;

/* The cells belong to the worker's open tile; their centres are added to `target`. */
void step_bucket(solver *s, worker *w, const step_job *job, patch *target, const bucket *cells);

#endif
