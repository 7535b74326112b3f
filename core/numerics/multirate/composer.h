/* What is known while a batch's program is written. */
#ifndef HERMAX_NUMERICS_MULTIRATE_COMPOSER_H
#define HERMAX_NUMERICS_MULTIRATE_COMPOSER_H

#include "numerics/multirate/batch_faces.h"

typedef struct {
    const zone *dg;
    const level_plan *plan;
    const batch_faces *faces;
    element_batch *batch;
    program_writer *writer;
    /* The numbers of the matrices. */
    int derivatives[AXES], *traces, (*normals)[AXES];
    /* In the scratch. The first two are laid out as the traces. The oblique fluxes times each component of the normal
     * are laid out as that axis's, from the first oblique face on. */
    int fluxes_at, jumps_at, normal_fluxes_at[AXES], derivatives_at, spare_at;
    product_term *terms; /* room for one of each face */
} composer;

static inline const held_element *held_in(const composer *work, int lane) {
    return work->dg->elements[work->batch->members[lane]].held;
}

static inline lane_place place_of_row(const composer *work, int row) {
    const int slots = work->batch->physics->local->count, modes = work->batch->modes;
    return row < slots ? (lane_place){VALUES, row * modes}
                       : (lane_place){SCRATCH, work->derivatives_at + (row - slots) * modes};
}

#endif
