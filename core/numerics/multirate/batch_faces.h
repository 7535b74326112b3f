/* The faces of a batch. Each lane's k-th face of a group shares a place with the others', if it has one. */
#ifndef HERMAX_NUMERICS_MULTIRATE_BATCH_FACES_H
#define HERMAX_NUMERICS_MULTIRATE_BATCH_FACES_H

#include "numerics/multirate/batch.h"

typedef struct {
    int group, rows;
    int at;                                  /* of its traces, in whole squares of vectors */
    int sides[WIDEST_BATCH];                 /* by lane, or -1 */
    const element_face *faces[WIDEST_BATCH]; /* or NULL */
} batch_face;

typedef struct {
    batch_face *list; /* by group */
    int starts[FACE_GROUPS + 1];
} batch_faces;

/* Also sets the batch's trace_length. The caller frees the list. */
batch_faces list_batch_faces(const zone *dg, element_batch *batch);

/* Says where the lanes' records come from and go to, and lengthens the scratch by what that needs. `given_length` is
 * the room of each outer face among the given values. */
void connect_batch(const zone *dg, const level_plan *plan, const face_records *records, int given_length,
                   const batch_faces *faces, element_batch *batch);

#endif
