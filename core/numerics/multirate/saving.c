#include "numerics/multirate/saving.h"

static uint64_t fingerprint_of(const zone_stepper *stepper) {
    uint64_t hash = hash_word((uint64_t)stepper->dg->method->steps, (uint64_t)stepper->plan.count);
    for (int i = 0; i < stepper->dg->count; i++) {
        hash = hash_word(hash, (uint64_t)(stepper->plan.levels[i] + 1));
    }
    return hash;
}

/* Round-off may give an element another level on another processor. The past rates are then of no use, and the steps
 * start anew. */
void zone_transfer_state(zone_stepper *stepper, stream *bytes) {
    int64_t count = stepper->dg->count;
    uint64_t fingerprint = fingerprint_of(stepper);
    TRANSFER(bytes, count);
    TRANSFER(bytes, fingerprint);
    TRANSFER(bytes, stepper->dg->scale);
    TRANSFER(bytes, stepper->history);
    TRANSFER(bytes, stepper->next_number);
    bytes->broken |= count != stepper->dg->count || !(stepper->dg->scale > 0) || stepper->history.done < 0;
    if (bytes->reading) {
        stepper->has_traces = false;
        stepper->next_number = fingerprint == fingerprint_of(stepper) ? stepper->next_number : -1;
    }
}

static void transfer_numbers(const zone *dg, void *first, int64_t count, int64_t step, stream *bytes) {
    for (int64_t i = 0; i < count; i++) {
        transfer(bytes, (char *)first + (size_t)(i * step) * size_in(dg->kind), 1, size_in(dg->kind));
    }
}

/* Its values and its rates lie one after the other: copy 0 and 1 are the sets, and the rest are the rates. */
static void transfer_copy(const zone *dg, const element *one, int copy, stream *bytes) {
    const held_element *held = one->held;
    const int64_t slots = one->physics->local->count;
    for (int64_t slot = 0; slot < slots; slot++) {
        const size_t offset = (size_t)((copy * slots + slot) * held->slot_step * held->step) * size_in(dg->kind);
        transfer_numbers(dg, (char *)held->values[PRIMAL] + offset, basis_modes(&held->modes), held->step, bytes);
    }
}

static void transfer_past(const zone_stepper *stepper, int index, stream *bytes) {
    const zone *dg = stepper->dg;
    const face_records *records = &stepper->records;
    for (int j = 0; j < stepper->dg->method->steps; j++) {
        transfer_copy(dg, &dg->elements[index], 2 + j, bytes);
    }
    for (int which = 0; which < side_count(dg, index); which++) {
        const int side = side_of(dg, index, which);
        const bool deep = beyond_side(&dg->cut, side) >= 0 && ring_of_side(dg, &stepper->plan, side) == DEEP;
        const int count =
            dg->elements[index].held->faces[which].rows * dg->column_count[face_of_side(&dg->cut, side)->axis];
        for (int version = 0; deep && version < records->depths[DEEP]; version++) {
            char *record =
                (char *)ring_version(records, DEEP, version) + (size_t)records->places[side] * records->vector_bytes;
            transfer_numbers(dg, record, count, 1, bytes);
        }
    }
}

void zone_transfer_block(zone_stepper *stepper, int block, int set, stream *bytes) {
    const zone *dg = stepper->dg;
    const int first = block * ELEMENTS_IN_BLOCK, end = MIN(first + ELEMENTS_IN_BLOCK, dg->count);
    for (int i = first; i < end && !bytes->broken; i++) {
        const element *one = &dg->elements[i];
        const int32_t own[] = {basis_modes(&one->held->modes), one->physics->local->count, (int32_t)size_in(dg->kind)};
        int32_t shape[] = {own[0], own[1], own[2]};
        TRANSFER(bytes, shape);
        bytes->broken |= memcmp(shape, own, sizeof own) != 0;
        transfer_copy(dg, one, set, bytes);
    }
    for (int i = first; i < end && stepper->next_number >= 0 && !bytes->broken; i++) {
        if (stepper->plan.levels[i] != UNSTEPPED) {
            transfer_past(stepper, i, bytes);
        }
    }
    if (bytes->reading && stepper->next_number < 0) {
        bytes->at = bytes->bytes->length;
    }
}
