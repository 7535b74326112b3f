#include "numerics/multirate/batch_faces.h"

static void add_lane(const zone *dg, const element_batch *batch, int lane, int group, batch_faces *all) {
    const int index = batch->members[lane];
    for (int which = 0, place = all->starts[group]; which < side_count(dg, index); which++) {
        const int side = side_of(dg, index, which);
        if (face_of_side(&dg->cut, side)->axis != group) {
            continue;
        }
        if (place == all->starts[group + 1]) {
            batch_face *added = APPEND(all->list, all->starts[group + 1]);
            added->group = group;
            memset(added->sides, -1, sizeof added->sides);
        }
        batch_face *face = &all->list[place++];
        face->sides[lane] = side;
        face->faces[lane] = &dg->elements[index].held->faces[which];
        face->rows = MAX(face->rows, face->faces[lane]->rows);
    }
}

batch_faces list_batch_faces(const zone *dg, element_batch *batch) {
    batch_faces all = {0};
    for (int group = 0; group < FACE_GROUPS; group++) {
        all.starts[group + 1] = all.starts[group];
        for (int lane = 0; lane < batch->count; lane++) {
            add_lane(dg, batch, lane, group, &all);
        }
    }
    for (int i = 0; i < all.starts[FACE_GROUPS]; i++) {
        batch_face *face = &all.list[i];
        face->at = batch->trace_length;
        batch->trace_length += record_length(dg, face->group, face->rows) * dg->kernels->elements[dg->kind].width;
    }
    return all;
}

typedef struct {
    const zone *dg;
    const level_plan *plan;
    const face_records *records;
    int given_length;
    element_batch *batch;
} connector;

static lane_place blend_into_scratch(const connector *work, record_blend blend) {
    blend.to = (lane_place){SCRATCH, work->batch->scratch_length};
    work->batch->scratch_length += blend.length;
    *APPEND(work->batch->blends, work->batch->blend_count) = blend;
    return blend.to;
}

/* What is given on a face between two elements is what one's field has more than the other's. */
static lane_place source_of(const connector *work, int side, const element_face *face, int length) {
    const int other = beyond_side(&work->dg->cut, side);
    const record_blend given = {.from = face->outer * work->given_length, length, GIVEN_VALUES, false};
    if (other < 0) {
        return face->outer >= 0 ? blend_into_scratch(work, given) : (lane_place){NOTHING, 0};
    }
    const int level = (uint8_t)work->plan->levels[other], at = work->records->places[side ^ 1];
    const int ring = ring_of_side(work->dg, work->plan, side ^ 1);
    if (ring == SHALLOW && face->outer < 0) {
        return (lane_place){PRESENT_RING + level, at};
    }
    const lane_place blended =
        blend_into_scratch(work, (record_blend){.from = at, length, ring_mixture(level, ring), false});
    if (face->outer >= 0) {
        *APPEND(work->batch->blends, work->batch->blend_count) =
            (record_blend){blended, given.from, length, GIVEN_VALUES, true};
    }
    return blended;
}

/* What no lane is to write goes to the start of the scratch, which is no longer needed by then. */
static void connect_lane(const connector *work, const batch_face *face, int lane) {
    const zone *dg = work->dg;
    const int width = dg->kernels->elements[dg->kind].width, side = face->sides[lane];
    const int length = side >= 0 ? record_length(dg, face->group, face->faces[lane]->rows) : 0;
    const bool is_read = side >= 0 && beyond_side(&dg->cut, side) >= 0;
    const lane_place from = side >= 0 ? source_of(work, side, face->faces[lane], length) : (lane_place){NOTHING, 0};
    for (int square = 0; square < record_length(dg, face->group, face->rows); square++) {
        const int i = face->at + square * width + lane;
        work->batch->incoming[i] = square < length && from.area != NOTHING ? (lane_place){from.area, from.at + square}
                                                                           : (lane_place){NOTHING, 0};
        work->batch->outgoing[i] =
            square < length && is_read
                ? (lane_place){NEXT_RING + ring_of_side(dg, work->plan, side), work->records->places[side] + square}
                : (lane_place){SCRATCH, 0};
    }
}

void connect_batch(const zone *dg, const level_plan *plan, const face_records *records, int given_length,
                   const batch_faces *faces, element_batch *batch) {
    const connector work = {dg, plan, records, given_length, batch};
    batch->incoming = NEW(lane_place, batch->trace_length);
    batch->outgoing = NEW(lane_place, batch->trace_length);
    for (int i = 0; i < faces->starts[FACE_GROUPS]; i++) {
        for (int lane = 0; lane < dg->kernels->elements[dg->kind].width; lane++) {
            connect_lane(&work, &faces->list[i], lane);
        }
    }
}
