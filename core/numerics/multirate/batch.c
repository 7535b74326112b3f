#include "numerics/multirate/batch.h"

/* The sizes of an element's matrices. A batch has the largest of each. */
typedef struct {
    int modes, rows, faces[FACE_GROUPS];
} outline;

/* An element's place among the batches follows from these, in this order. */
typedef struct {
    int level, family;
    uint64_t shape; /* the same for elements whose matrices are; 0 for those that are left over */
    int index;
    outline sizes;
} batch_key;

static int compare(int64_t a, int64_t b) {
    return (a > b) - (a < b);
}

static int by_key(const void *first, const void *second) {
    const batch_key *a = first, *b = second;
    const int orders[] = {compare(a->level, b->level), compare(a->family, b->family),
                          compare((int64_t)a->shape, (int64_t)b->shape)};
    for (int i = 0; i < COUNT_OF(orders); i++) {
        if (orders[i] != 0) {
            return orders[i];
        }
    }
    return compare(a->index, b->index);
}

/* Equal matrices have one address. */
static batch_key key_of(const zone *dg, const level_plan *plan, int index) {
    const held_element *held = dg->elements[index].held;
    batch_key key = {plan->levels[index], plan->families[dg->elements[index].class_id], .index = index,
                     .sizes.modes = basis_modes(&held->modes)};
    for (int axis = 0; axis < AXES; axis++) {
        key.shape = hash_word(key.shape, (uintptr_t)held->derivatives[axis]);
    }
    for (int which = 0; which < side_count(dg, index); which++) {
        key.shape = hash_word(key.shape, (uintptr_t)held->faces[which].trace);
        key.sizes.faces[face_of_side(&dg->cut, side_of(dg, index, which))->axis]++;
        key.sizes.rows = MAX(key.sizes.rows, held->faces[which].rows);
    }
    return key;
}

static bool may_share_batch(const batch_key *a, const batch_key *b) {
    return a->level == b->level && a->family == b->family && a->shape == b->shape;
}

static outline larger_of(outline a, const outline *b) {
    a.modes = MAX(a.modes, b->modes);
    a.rows = MAX(a.rows, b->rows);
    for (int group = 0; group < FACE_GROUPS; group++) {
        a.faces[group] = MAX(a.faces[group], b->faces[group]);
    }
    return a;
}

/* An oblique face also has the products with its normal, and is lifted for every axis. */
static int entries_of(outline sizes) {
    const int *const faces = sizes.faces;
    return sizes.modes * (sizes.modes + sizes.rows * (faces[0] + faces[1] + faces[2] + 3 * faces[OBLIQUE]));
}

/* Brings to the front the largest element, and then each time one that is large, yet makes the batch little larger. */
static void choose_batch(batch_key *keys, int count, int width) {
    outline batch = {0};
    for (int lane = 0; lane < MIN(width, count); lane++) {
        int best = lane, least = INT32_MAX;
        for (int i = lane; i < count; i++) {
            const int growth = lane > 0 ? entries_of(larger_of(batch, &keys[i].sizes)) - entries_of(batch) : 0;
            const int waste = 2 * growth - entries_of(keys[i].sizes);
            best = waste < least ? i : best;
            least = MIN(least, waste);
        }
        const batch_key chosen = keys[best];
        memmove(keys + lane + 1, keys + lane, (size_t)(best - lane) * sizeof *keys);
        keys[lane] = chosen;
        batch = larger_of(batch, &chosen.sizes);
    }
}

static int end_of_kind(const batch_key *keys, int first, int count) {
    int end = first;
    while (end < count && may_share_batch(&keys[first], &keys[end])) {
        end++;
    }
    return end;
}

/* Like elements fill whole batches. The rest are matched by their sizes, but only within a stretch of the zone, so that
 * neighbours stay close in the cache. */
static void sort_keys(batch_key *keys, int count, int width) {
    enum { STRETCH = 512 };
    qsort(keys, (size_t)count, sizeof *keys, by_key);
    for (int first = 0, end = 0; first < count; first = end) {
        end = end_of_kind(keys, first, count);
        for (int i = end - (end - first) % width; i < end; i++) {
            keys[i].shape = 0;
        }
    }
    qsort(keys, (size_t)count, sizeof *keys, by_key);
    for (int first = 0, end = 0; first < count; first = end) {
        end = end_of_kind(keys, first, count);
        for (int i = first; i < end && keys[first].shape == 0; i += width) {
            choose_batch(keys + i, MIN(end - i, STRETCH - (i - first) % STRETCH), width);
        }
    }
}

static int middle_of(const element_batch *batch) {
    int64_t sum = 0;
    for (int lane = 0; lane < batch->count; lane++) {
        sum += batch->members[lane];
    }
    return (int)(sum / MAX(batch->count, 1));
}

static int by_level_and_place(const void *first, const void *second) {
    const element_batch *a = first, *b = second;
    return a->level != b->level ? compare(a->level, b->level) : compare(middle_of(a), middle_of(b));
}

static void add_member(const zone *dg, element_batch *batch, int index) {
    const held_element *held = dg->elements[index].held;
    batch->members[batch->count++] = index;
    batch->modes = MAX(batch->modes, basis_modes(&held->modes));
    batch->points = MAX(batch->points, held->to_points != NULL ? held->to_points->columns : 0);
}

element_batch *form_batches(const zone *dg, const level_plan *plan, int *count) {
    const int width = dg->kernels->elements[dg->kind].width, own = dg->end - dg->first;
    batch_key *keys = NEW(batch_key, own);
    for (int i = 0; i < own; i++) {
        keys[i] = key_of(dg, plan, dg->first + i);
    }
    sort_keys(keys, own, width);
    element_batch *batches = NEW(element_batch, 1);
    *count = 0;
    for (int i = 0; i < own; i++) {
        if (i == 0 || batches[*count - 1].count == width || !may_share_batch(&keys[i - 1], &keys[i])) {
            *APPEND(batches, *count) = (element_batch){keys[i].level, .physics = dg->elements[keys[i].index].physics};
        }
        add_member(dg, &batches[*count - 1], keys[i].index);
    }
    qsort(batches, (size_t)*count, sizeof *batches, by_level_and_place);
    free(keys);
    return batches;
}

void batch_allocate(const zone *dg, element_batch *batch, int rates) {
    const size_t vector = (size_t)dg->kernels->lanes * sizeof(double), copy = (size_t)batch_length(batch) * vector;
    char *block = allocate_lines((int64_t)(2 + rates) * batch_length(batch) + batch->trace_length, vector);
    batch->values[PRIMAL] = block;
    batch->values[DUAL] = block + copy;
    batch->rates = block + 2 * copy;
    batch->traces = block + (size_t)(2 + rates) * copy;
    for (int lane = 0; lane < batch->count; lane++) {
        held_element *held = dg->elements[batch->members[lane]].held;
        for (int set = PRIMAL; set <= DUAL; set++) {
            held->values[set] = (char *)batch->values[set] + (size_t)lane * size_in(dg->kind);
        }
        held->slot_step = batch->modes;
        held->step = dg->kernels->elements[dg->kind].width;
    }
}

void batch_free(element_batch *batch) {
    for (int part = 0; part < PROGRAM_PARTS; part++) {
        free(batch->program[part].list);
    }
    void *const blocks[] = {batch->blends,  batch->incoming, batch->outgoing,
                            batch->numbers, batch->fixed,    batch->values[PRIMAL]};
    for (int i = 0; i < COUNT_OF(blocks); i++) {
        free(blocks[i]);
    }
}
