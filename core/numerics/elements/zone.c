#include "numerics/elements/zone.h"

#include "foundation/base/communicator.h"
#include "foundation/base/search.h"

void zone_free(zone *dg) {
    if (dg == NULL) {
        return;
    }
    for (int i = 0; i < dg->count; i++) {
        held_element *held = dg->elements[i].held;
        if (held != NULL) {
            free(held->faces);
            free((void *)held->profiles);
            free((void *)held->drives);
            free(held->fixed.entries);
            free(held);
        }
    }
    for (int i = 0; i < dg->class_count; i++) {
        physics_free(dg->physics[i]);
    }
    void *const blocks[] = {dg->elements, dg->rank_starts, dg->physics, dg->deltas, dg->nodes};
    for (int i = 0; i < COUNT_OF(blocks); i++) {
        free(blocks[i]);
    }
    store_clear(&dg->operators);
    store_clear(&dg->lasting);
    cut_mesh_free(&dg->cut);
    free(dg);
}

typedef struct {
    const int *starts;
    int index;
} owner_search;

static bool ends_beyond(int rank, const void *context) {
    const owner_search *search = context;
    return search->starts[rank + 1] > search->index;
}

int owner_of_element(const zone *dg, int index) {
    return first_passing(comm_size(), ends_beyond, &(owner_search){dg->rank_starts, index});
}

int column_of(const zone *dg, int group, int variable_index) {
    for (int i = 0; i < dg->column_count[group]; i++) {
        if (dg->columns[group][i] == variable_index) {
            return i;
        }
    }
    return ABSENT;
}

bool crosses_tfsf_boundary(const zone *dg, int side) {
    const int *const pair = face_of_side(&dg->cut, side)->elements;
    bool lit = false;
    for (int i = 0; i < dg->problem->source_count; i++) {
        lit |= dg->problem->sources[i].lights_box;
    }
    return lit && pair[1] >= 0 &&
           dg->elements[pair[0]].physics->local->outside != dg->elements[pair[1]].physics->local->outside;
}

void element_modes(const zone *dg, const element *one, int set, int slot, double *modes) {
    const held_element *held = one->held;
    const ptrdiff_t count = basis_modes(&held->modes), step = held->step, first = step * slot * held->slot_step;
    const double factor = 1 / dg->scale;
    for (ptrdiff_t i = 0; i < count; i++) {
        modes[i] = factor * number_at_index(dg->kind, held->values[set], first + i * step);
    }
}

void element_set_modes(const zone *dg, const element *one, int set, int slot, const double *modes) {
    const held_element *held = one->held;
    const ptrdiff_t count = basis_modes(&held->modes), step = held->step, first = step * slot * held->slot_step;
    for (ptrdiff_t i = 0; i < count; i++) {
        set_number(dg->kind, held->values[set], first + i * step, dg->scale * modes[i]);
    }
}
