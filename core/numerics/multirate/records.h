/* Where the elements leave their values on their faces, for their neighbours.
 *
 * A face's record is written anew in each step, into a ring of versions. Two do for a neighbour that steps no more
 * often. One that does interpolates between as many as the method's order, in a deep ring. */
#ifndef HERMAX_NUMERICS_MULTIRATE_RECORDS_H
#define HERMAX_NUMERICS_MULTIRATE_RECORDS_H

#include "foundation/base/courier.h"
#include "numerics/multirate/levels.h"

enum { SHALLOW, DEEP, RINGS };

typedef struct {
    int32_t *places; /* by side of a face: where its record starts in a version of its ring, if this rank has it */
    int depths[RINGS];
    int64_t sizes[RINGS]; /* of a version, in vectors */
    size_t vector_bytes;
    char *rings[RINGS];
    courier posts[MOST_LEVELS]; /* by the writer's level; their areas are the rings' versions */
} face_records;

face_records records_of_faces(const zone *dg, const level_plan *plan);
void face_records_free(face_records *all);

/* For a side that has an element beyond it. */
int ring_of_side(const zone *dg, const level_plan *plan, int side);
/* The vectors that hold so many rows of a group's columns. */
int record_length(const zone *dg, int group, int rows);

/* The version that holds the values after so many steps of their level. */
static inline void *ring_version(const face_records *all, int ring, int64_t steps) {
    return all->rings[ring] + (size_t)(steps % all->depths[ring] * all->sizes[ring]) * all->vector_bytes;
}

/* Brings that version of a level's records to the ranks that read them. */
void deliver_records(const face_records *all, int level, int64_t steps);

#endif
