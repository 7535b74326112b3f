/* What the zone's half steps keep: the batches, their share among the threads, and the past. */
#ifndef HERMAX_NUMERICS_MULTIRATE_SCHEDULE_H
#define HERMAX_NUMERICS_MULTIRATE_SCHEDULE_H

#include "numerics/mesh/barrier.h"
#include "numerics/multirate/batch_step.h"
#include "numerics/multirate/exact_step.h"

typedef struct {
    zone *dg;
    thread_pool *pool;
    level_plan plan;
    face_records records;
    element_batch *batches;
    int batch_count, scratch_length;
    exact_step *exact; /* in 1-D */

    /* Thread t has a level's batches from starts[level][t] up to the next. Levels from `shared_levels` on have too
     * little work to share, and go to the first. */
    int threads, shared_levels;
    int *starts[MOST_LEVELS];
    barrier *tick_end;

    void *given; /* the given series, in the zone's precision */
    cycle_history history;
    int64_t next_number; /* of the half step that the past rates lead up to */
    bool has_traces;     /* The batches' traces and the rings are those of that half step's start. */
} zone_stepper;

#endif
