/* The zone's half step, with local time steps, shared among the ranks and their threads. Any sharing gives the same
 * bits. All ranks call each function together. */
#ifndef HERMAX_ELEMENTS_STEPPER_H
#define HERMAX_ELEMENTS_STEPPER_H

#include "elements/batch_step.h"
#include "elements/exact_step.h"
#include "mesh/barrier.h"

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

/* Once the operators are built. `given` has its sizes. */
zone_stepper zone_stepper_new(zone *dg, thread_pool *pool, const given_series *given);
void zone_stepper_free(zone_stepper *stepper);

/* Returns this rank's least eigenvalue of M, negated and over the element's own bound. */
extreme zone_advance(zone_stepper *stepper, const zone_step *step);

#endif
