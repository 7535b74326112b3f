/* One order in time of the entries of foundation/kernels/curl_plan.h, held without its factor 1 / k!. The file that
 * includes this names the type `real`. A pack is a vector of those. */
#ifndef HERMAX_FOUNDATION_KERNELS_VECTOR_CURL_ORDER_H
#define HERMAX_FOUNDATION_KERNELS_VECTOR_CURL_ORDER_H

#include "foundation/base/memory.h"
#include "foundation/kernels/curl_plan.h"
#include "foundation/kernels/vector/vector.h"

typedef real pack __attribute__((vector_size(sizeof(vec))));
#define PACKS(base, offset) ((pack *)((base) + (offset)))

INLINE pack spread(double value) {
    return (real)value - (pack){0};
}

/* How many of the fields before this one there are, and how many have a memory across an axis. */
INLINE ptrdiff_t field_place(const curl_shape shape, const int field) {
    int count = 0;
    UNROLLED for (int before = 0; before < CURL_FIELDS; before++) {
        count += before < field && curl_has_field(shape, before);
    }
    return count;
}

INLINE ptrdiff_t drive_place(const curl_shape shape, const int axis, const int field) {
    int count = 0;
    UNROLLED for (int before = 0; before < CURL_FIELDS; before++) {
        count += before < field && curl_has_memory(shape, axis, before);
    }
    return count;
}

INLINE ptrdiff_t memory_place(const curl_shape shape, const int axis, const int field) {
    return field_place(shape, CURL_FIELDS) + (axis > 0 ? drive_place(shape, 0, CURL_FIELDS) : 0) +
           (axis > 1 ? drive_place(shape, 1, CURL_FIELDS) : 0) + drive_place(shape, axis, field);
}

/* One entry, and what its next order draws on along each axis. */
typedef struct {
    pack *entry, *drives[3];
    const pack *next[3], *damping[3];
    ptrdiff_t drive_step[3];
    int terms[3]; /* of the damping, beyond the first */
} cursor;

typedef struct {
    real own[2][2], drive[2], feedback[2];
} rounded_pair;

typedef struct {
    pack weight[CURL_FIELDS], shift[3];
    ptrdiff_t width;
    int poles;
    real conduction[3];
    rounded_pair pairs[MOST_POLES][3];
} step_factors;

INLINE pack derivative_of(const curl_shape shape, const cursor *at, const int field, const int axis) {
    const pack value = at->next[axis][field_place(shape, field)];
    return curl_has_memory(shape, field % 3, field) ? value + at->next[axis][memory_place(shape, field % 3, field)]
                                                    : value;
}

INLINE pack stretched(const curl_shape shape, const cursor *at, const int axis, const int field, pack value) {
    if (curl_has_memory(shape, axis, field)) {
        value += at->entry[memory_place(shape, axis, field)];
        at->drives[axis][drive_place(shape, axis, field)] = value;
    }
    return value;
}

INLINE pack rate_of(const curl_shape shape, const cursor *at, const int field, pack weight) {
    const int other = field < 3 ? 3 : 0, j = (field + 1) % 3, k = (field + 2) % 3;
    if (j >= shape.dimensions) {
        return -weight * stretched(shape, at, k, field, derivative_of(shape, at, other + j, k));
    }
    const pack ahead = derivative_of(shape, at, other + k, j);
    if (k >= shape.dimensions) {
        return weight * stretched(shape, at, j, field, ahead);
    }
    const pack behind = derivative_of(shape, at, other + j, k);
    if (shape.form == AS_A_WHOLE) {
        return weight * stretched(shape, at, k, field, stretched(shape, at, j, field, ahead - behind));
    }
    return weight * (stretched(shape, at, j, field, ahead) - stretched(shape, at, k, field, behind));
}

/* psi' = -shift psi - damping drive; the factors hold the signs. */
INLINE void advance_memories(const curl_shape shape, const cursor *at, const int axis, pack shift) {
    const ptrdiff_t count = drive_place(shape, axis, CURL_FIELDS);
    pack totals[CURL_FIELDS], *const memories = at->entry + memory_place(shape, axis, 0);
    const pack *drives = at->drives[axis];
    UNROLLED for (int i = 0; i < count; i++) {
        totals[i] = shift * memories[i] + at->damping[axis][0] * drives[i];
    }
    for (int j = 1; j <= at->terms[axis]; j++) {
        drives -= at->drive_step[axis];
        UNROLLED for (int i = 0; i < count; i++) {
            totals[i] += at->damping[axis][j] * drives[i];
        }
    }
    UNROLLED for (int i = 0; i < count; i++) {
        memories[i] = totals[i];
    }
}

/* `rates` gains the poles' part. */
INLINE void advance_poles(const curl_shape shape, pack *entry, const step_factors *factors, pack *rates) {
    pack electric[3], *states = entry + memory_place(shape, 2, CURL_FIELDS);
    UNROLLED for (int i = 0; i < 3; i++) {
        if (curl_has_field(shape, i)) {
            electric[i] = entry[field_place(shape, i)];
            rates[i] += factors->conduction[i] * electric[i];
        }
    }
    for (int pole = 0; pole < factors->poles; pole++) {
        UNROLLED for (int i = 0; i < 3; i++) {
            if (curl_has_field(shape, i)) {
                const rounded_pair *pair = &factors->pairs[pole][i];
                const pack first = states[0], second = states[1];
                states[0] = pair->own[0][0] * first + pair->own[0][1] * second + pair->drive[0] * electric[i];
                states[1] = pair->own[1][0] * first + pair->own[1][1] * second + pair->drive[1] * electric[i];
                rates[i] = rates[i] + pair->feedback[0] * first + pair->feedback[1] * second;
                states += 2;
            }
        }
    }
}

INLINE void advance_entry(const curl_shape shape, const cursor *at, const step_factors *factors) {
    pack rates[CURL_FIELDS];
    UNROLLED for (int field = 0; field < CURL_FIELDS; field++) {
        if (curl_has_memory(shape, field % 3, field)) {
            at->drives[field % 3][drive_place(shape, field % 3, field)] = -at->entry[field_place(shape, field)];
        }
        if (curl_has_field(shape, field)) {
            rates[field] = rate_of(shape, at, field, factors->weight[field]);
        }
    }
    if (factors->poles > 0) {
        advance_poles(shape, at->entry, factors, rates);
    }
    UNROLLED for (int field = 0; field < CURL_FIELDS; field++) {
        if (curl_has_field(shape, field)) {
            at->entry[field_place(shape, field)] = rates[field];
        }
    }
    UNROLLED for (int axis = 0; axis < 3; axis++) {
        if (shape.absorbers >> axis & 1) {
            advance_memories(shape, at, axis, factors->shift[axis]);
        }
    }
}

INLINE pack *row_of(const curl_plan *plan, double *arena, ptrdiff_t y, ptrdiff_t z) {
    return PACKS(arena, plan->entries) + (z * plan->extent[1] + y) * (plan->extent[0] + 1) * plan->variables;
}

INLINE pack *sums_of(const curl_plan *plan, double *arena, ptrdiff_t y, ptrdiff_t z) {
    return PACKS(arena, plan->sums) + (z * plan->kept[1] + y) * plan->kept[0] * plan->variables;
}

INLINE cursor start_row(const curl_shape shape, const curl_plan *plan, double *arena, int y, int z) {
    const pack *const zeros = row_of(plan, arena, 0, plan->extent[2]);
    const ptrdiff_t powers[3] = {0, y, z},
                    steps[3] = {1, plan->extent[0], (ptrdiff_t)plan->extent[0] * plan->extent[1]};
    cursor at = {.entry = row_of(plan, arena, y, z)};
    at.next[1] = y + 1 < plan->extent[1] ? row_of(plan, arena, y + 1, z) : zeros;
    at.next[2] = z + 1 < plan->extent[2] ? row_of(plan, arena, y, z + 1) : zeros;
    ptrdiff_t place = 0;
    UNROLLED for (int axis = 0; axis < 3; axis++) {
        place += powers[axis] * steps[axis];
        at.drive_step[axis] = steps[axis] * drive_place(shape, axis, CURL_FIELDS);
        at.drives[axis] = PACKS(arena, plan->drives[axis]) + place * drive_place(shape, axis, CURL_FIELDS);
        at.damping[axis] = PACKS(arena, plan->damping[axis]) + powers[axis] * (plan->ramps[axis].power + 1);
        at.terms[axis] = MIN((int)powers[axis], plan->ramps[axis].power);
    }
    return at;
}

INLINE void advance_row(const curl_shape shape, cursor at, int length, int power, const step_factors *factors) {
    const ptrdiff_t width = factors->width;
    for (const pack *const end = at.entry + length * width; at.entry != end; at.entry += width) {
        at.next[0] = at.entry + width;
        advance_entry(shape, &at, factors);
        UNROLLED for (int axis = 0; axis < 3; axis++) {
            at.next[axis] += width;
            at.drives[axis] += drive_place(shape, axis, CURL_FIELDS);
        }
        at.damping[0] += power + 1;
        at.terms[0] += at.terms[0] < power;
    }
}

INLINE void add_to_sums(const pack *row, ptrdiff_t count, real share, pack *sums) {
    _Pragma("GCC unroll 4") for (ptrdiff_t i = 0; i < count; i++) {
        sums[i] += share * row[i];
    }
}

static rounded_pair scaled_pair(const state_pair *pair, double tau) {
    rounded_pair scaled;
    for (int i = 0; i < 2; i++) {
        scaled.own[i][0] = (real)(tau * pair->own[i][0]);
        scaled.own[i][1] = (real)(tau * pair->own[i][1]);
        scaled.drive[i] = (real)(tau * pair->drive[i]);
        scaled.feedback[i] = (real)(tau * pair->feedback[i]);
    }
    return scaled;
}

static void find_factors(const curl_plan *plan, double tau, step_factors *factors) {
    factors->width = plan->variables;
    factors->poles = plan->poles;
    for (int i = 0; i < 3; i++) {
        factors->weight[i] = spread(tau * plan->weight[i]);
        factors->weight[3 + i] = spread(tau * plan->weight[3 + i]);
        factors->shift[i] = spread(-tau * plan->shift[i]);
        factors->conduction[i] = (real)(tau * plan->conduction[i]);
        for (int pole = 0; pole < plan->poles; pole++) {
            factors->pairs[pole][i] = scaled_pair(&plan->pairs[pole][i], tau);
        }
    }
}

INLINE void advance(const curl_shape shape, const curl_plan *plan, const step_factors *factors, const uint8_t *length,
                    real share, double *arena) {
    for (int z = 0; z < (shape.dimensions > 2 ? plan->extent[2] : 1); z++) {
        for (int y = 0; y < (shape.dimensions > 1 ? plan->extent[1] : 1); y++, length++) {
            if (*length == 0) {
                continue;
            }
            const cursor at = start_row(shape, plan, arena, y, z);
            advance_row(shape, at, *length, plan->ramps[0].power, factors);
            if (y < plan->kept[1] && z < plan->kept[2]) {
                add_to_sums(at.entry, factors->width * MIN(*length, plan->kept[0]), share, sums_of(plan, arena, y, z));
            }
        }
    }
}

/* The variant is the polarisation, or in 3-D the form. */
#define BOTH_VARIANTS(X, dimensions, absorbers) X(dimensions, 0, absorbers) X(dimensions, 1, absorbers)
#define TWO_LAYERS(X, dimensions, a, b) BOTH_VARIANTS(X, dimensions, a) BOTH_VARIANTS(X, dimensions, b)
#define FOUR_LAYERS(X, dimensions, a, b, c, d) TWO_LAYERS(X, dimensions, a, b) TWO_LAYERS(X, dimensions, c, d)
#define FOR_EACH_CURL(X)                                                                                               \
    TWO_LAYERS(X, 1, 0, 1) FOUR_LAYERS(X, 2, 0, 1, 2, 3) FOUR_LAYERS(X, 3, 0, 1, 2, 3) FOUR_LAYERS(X, 3, 4, 5, 6, 7)

typedef void level_kernel(const curl_plan *plan, const step_factors *factors, const uint8_t *lengths, real share,
                          double *arena);

#define DEFINE_CURL(dimensions, variant, absorbers)                                                                    \
    static void curl_##dimensions##_##variant##_##absorbers(const curl_plan *plan, const step_factors *factors,        \
                                                            const uint8_t *lengths, real share, double *arena) {       \
        advance((curl_shape){dimensions, variant, absorbers,                                                           \
                             (dimensions) == 3 && (variant) ? AS_A_WHOLE : BY_DERIVATIVES},                            \
                plan, factors, lengths, share, arena);                                                                 \
    }
FOR_EACH_CURL(DEFINE_CURL)

#define CURL(dimensions, variant, absorbers)                                                                           \
    [(dimensions)-1][variant][absorbers] = curl_##dimensions##_##variant##_##absorbers,
static level_kernel *const level_kernels[3][2][8] = {FOR_EACH_CURL(CURL)};

#endif
