/* Elements of one level that step together, one to a vector lane. Like elements share their matrices, which for whole
 * cells are sparse; others each bring their own. */
#ifndef HERMAX_NUMERICS_MULTIRATE_BATCH_H
#define HERMAX_NUMERICS_MULTIRATE_BATCH_H

#include "numerics/multirate/lane_program.h"
#include "numerics/multirate/records.h"

/* The areas of memory that a step works on. */
enum {
    VALUES,
    RATES,
    TRACES, /* the batch's own, as in its records: by face, row and column */
    SCRATCH,
    NOTHING,                          /* zeros */
    NEXT_RING,                        /* by ring: the version that it writes */
    PRESENT_RING = NEXT_RING + RINGS, /* by level: the shallow version that it reads */
    AREAS = PRESENT_RING + MOST_LEVELS
};

/* The mixtures of a step: the values that are given on outer faces, and then each level's records in either ring. */
enum { GIVEN_VALUES, MIXTURES = 1 + RINGS * MOST_LEVELS };

static inline int ring_mixture(int level, int ring) {
    return 1 + RINGS * level + ring;
}

/* The parts of a step: from the values and the neighbours' records to the linear rates; the remainder's way to the
 * points and back; and from the new values to their traces. */
enum { LINEAR_RATES, TO_POINTS, FROM_POINTS, TO_TRACES, PROGRAM_PARTS };

typedef struct {
    int level, count, members[WIDEST_BATCH];
    const element_physics *physics; /* of the first */
    int modes, points;              /* the most of any */

    operation_list program[PROGRAM_PARTS];
    record_blend *blends;
    lane_place *incoming, *outgoing;
    int blend_count, trace_length;
    int signals_at, points_at, scratch_length; /* The neighbours' traces start the scratch. */
    void *numbers;
    double *fixed; /* [term][point][lane] */
    double work;   /* of a step */

    void *values[2], *rates, *traces; /* in one block */
    bool strong;                      /* Some lane takes the remainder. */
} element_batch;

static inline int batch_length(const element_batch *batch) {
    return batch->physics->local->count * batch->modes;
}

/* This rank's elements in batches, by rising level and then mostly along the zone's curve; without programs or values.
 */
element_batch *form_batches(const zone *dg, const level_plan *plan, int *count);
/* Gives it zeros for its values and so many rates, and tells its members where theirs are. */
void batch_allocate(const zone *dg, element_batch *batch, int rates);
void batch_free(element_batch *batch);

#endif
