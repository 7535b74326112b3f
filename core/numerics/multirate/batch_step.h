/* One step of a batch. A tick is a step of the finest level, at which the levels from some `lowest` up begin theirs. */
#ifndef HERMAX_NUMERICS_MULTIRATE_BATCH_STEP_H
#define HERMAX_NUMERICS_MULTIRATE_BATCH_STEP_H

#include "numerics/elements/adams.h"
#include "numerics/mesh/extreme.h"
#include "numerics/mesh/thread_pool.h"
#include "numerics/multirate/batch.h"
#include "numerics/multirate/half_step.h"

/* What a thread's batches share in a tick. */
typedef struct {
    const zone *dg;
    worker *worker;
    int set; /* whose values are stepped */
    double time;
    void *areas[AREAS];
    record_mixture mixtures[MIXTURES];
    double signals[FIRST_DELTA * SIGNAL_SLOTS]; /* their values now, in the layout of a tape's frame */
    /* Of the level at hand: */
    int64_t steps; /* before this one */
    int rate_count;
    const double *rate_weights;
    extreme *softest; /* NULL, or it is offered minus the least eigenvalue of M, over the element's own bound */
} tick_setting;

void step_batch(tick_setting *now, const element_batch *batch);
/* Finds its traces, and writes its records into the next versions. */
void publish_batch(tick_setting *now, const element_batch *batch);

#endif
