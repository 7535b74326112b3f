#include "numerics/multirate/records.h"

int ring_of_side(const zone *dg, const level_plan *plan, int side) {
    const int *pair = face_of_side(&dg->cut, side)->elements;
    return plan->levels[pair[!(side % 2)]] > plan->levels[pair[side % 2]] ? DEEP : SHALLOW;
}

int record_length(const zone *dg, int group, int rows) {
    const int width = dg->kernels->elements[dg->kind].width;
    return (rows * dg->column_count[group] + width - 1) / width;
}

static int shared_rows(const zone *dg, int side) {
    const int index = face_of_side(&dg->cut, side)->elements[side % 2];
    int which = 0;
    while (side_of(dg, index, which) != side) {
        which++;
    }
    return dg->elements[index].held->faces[which].shared_rows;
}

static void place_records(face_records *all, const zone *dg, const level_plan *plan, int face_index) {
    const cut_face *face = &dg->cut.faces[face_index];
    const int held = dg->elements[face->elements[0]].held == NULL;
    const int length = record_length(dg, face->axis, shared_rows(dg, 2 * face_index + held));
    for (int side = 0; side < 2; side++) {
        const int ring = ring_of_side(dg, plan, 2 * face_index + side);
        const int64_t at = all->sizes[ring], bytes = (int64_t)all->vector_bytes;
        all->places[2 * face_index + side] = (int32_t)at;
        all->sizes[ring] += length;
        courier_add(&all->posts[plan->levels[face->elements[side]]], owner_of_element(dg, face->elements[side]),
                    owner_of_element(dg, face->elements[!side]), (parcel){ring, at * bytes, length * bytes});
    }
}

face_records records_of_faces(const zone *dg, const level_plan *plan) {
    face_records all = {NEW(int32_t, 2 * (int64_t)dg->cut.face_count),
                        {2, dg->method->order},
                        .vector_bytes = (size_t)dg->kernels->lanes * sizeof(double)};
    for (int i = 0; i < dg->cut.face_count; i++) {
        const int *pair = dg->cut.faces[i].elements;
        if (pair[1] >= 0 && plan->levels[pair[0]] != UNSTEPPED &&
            (dg->elements[pair[0]].held != NULL || dg->elements[pair[1]].held != NULL)) {
            place_records(&all, dg, plan, i);
        }
    }
    for (int ring = 0; ring < RINGS; ring++) {
        all.rings[ring] = allocate_lines(all.depths[ring] * all.sizes[ring], all.vector_bytes);
    }
    return all;
}

void face_records_free(face_records *all) {
    for (int level = 0; level < MOST_LEVELS; level++) {
        courier_clear(&all->posts[level]);
    }
    free(all->places);
    free(all->rings[SHALLOW]);
    free(all->rings[DEEP]);
}

void deliver_records(const face_records *all, int level, int64_t steps) {
    courier_deliver(&all->posts[level], (void *[]){ring_version(all, SHALLOW, steps), ring_version(all, DEEP, steps)});
}
