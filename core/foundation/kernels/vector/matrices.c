/* Half steps by fixed matrices: that of a linear cell, and that of foundation/kernels/exponential_plan.h. */
#include "foundation/base/memory.h"
#include "foundation/kernels/exponential_plan.h"
#include "foundation/kernels/vector/vector.h"

enum { MOST_SWEEPS = 8 };

/* Several groups share each load of a weight, which would otherwise take as long as its multiply-add. */
enum { GROUPS_AT_ONCE = REGISTERS == 32 ? 3 : 1 };

INLINE void multiply(const int groups, const matrix_block *block, double *arena, ptrdiff_t stride) {
    vec totals[GROUPS_AT_ONCE][BLOCK_ROWS] = {0};
    const double *weights = block->weights;
    for (int c = 0; c < block->columns; c++, weights += BLOCK_ROWS) {
        vec values[GROUPS_AT_ONCE];
        UNROLLED for (int g = 0; g < groups; g++) {
            values[g] = VEC(arena + g * stride, block->in[c]);
        }
        UNROLLED for (int r = 0; r < BLOCK_ROWS; r++) {
            UNROLLED for (int g = 0; g < groups; g++) {
                totals[g][r] += weights[r] * values[g];
            }
        }
    }
    UNROLLED for (int r = 0; r < BLOCK_ROWS; r++) {
        UNROLLED for (int g = 0; g < groups; g++) {
            VEC(arena + g * stride, block->out[r]) = totals[g][r];
        }
    }
}

INLINE void multiply_blocks(const int groups, const block_matrix *matrix, double *arena, ptrdiff_t stride) {
    for (const matrix_block *block = matrix->blocks, *const end = block + matrix->count; block != end; block++) {
        multiply(groups, block, arena, stride);
    }
}

static void apply_matrix(const block_matrix *matrix, const frame *f) {
    for (int first = 0, count = 0; first < f->groups; first += count) {
        double *const arena = f->scratch + first * f->group_stride;
        const int left = f->groups - first;
        count = MIN(left == 4 ? 2 : left, GROUPS_AT_ONCE);
        if (count == GROUPS_AT_ONCE) {
            multiply_blocks(GROUPS_AT_ONCE, matrix, arena, f->group_stride);
        } else if (count == 2) {
            multiply_blocks(MIN(2, GROUPS_AT_ONCE), matrix, arena, f->group_stride);
        } else {
            multiply_blocks(1, matrix, arena, f->group_stride);
        }
    }
}

INLINE void unfold(const int half, const sampled_variable *one, ptrdiff_t first, bool driven, double *arena) {
    const vec *free = ROW(arena, one->free) + first, *added = ROW(arena, one->driven) + first;
    vec *values = ROW(arena, one->values);
    UNROLLED for (int p = 0; p < half; p++) {
        const vec even = driven ? free[p] + added[p] : free[p];
        const vec odd = driven ? free[half + p] + added[half + p] : free[half + p];
        values[p] = even + odd;
        values[half + p] = even - odd;
    }
}

INLINE void add_term(const int places, const drive_term *one, ptrdiff_t profile_stride, const double *arena,
                     vec *restrict total) {
    const vec *a = ROW(arena, one->factors[0]), *b = ROW(arena, one->factors[1]), *c = ROW(arena, one->factors[2]);
    if (one->profile != NO_SLAB) {
        UNROLLED for (int p = 0; p < places; p++) {
            const vec weight = VEC(arena, one->profile + p * profile_stride);
            total[p] += (one->degree == 2 ? weight : weight * c[p]) * a[p] * b[p];
        }
    } else if (one->degree == 2) {
        UNROLLED for (int p = 0; p < places; p++) {
            total[p] += one->weight * a[p] * b[p];
        }
    } else {
        UNROLLED for (int p = 0; p < places; p++) {
            total[p] += one->weight * a[p] * b[p] * c[p];
        }
    }
}

/* Finds the drives, and returns the size of their change. At the first time they are known after the first sweep. */
INLINE vec sweep(const int places, const exponential_plan *plan, const double *gains, bool again, double *arena) {
    const int half = places / 2;
    lane_mask largest = {0};
    for (ptrdiff_t first = again ? places : 0; first < (ptrdiff_t)plan->times * places; first += places) {
        for (int i = 0; i < plan->sampled_count; i++) {
            unfold(half, &plan->sampled[i], first, again, arena);
        }
        for (int q = 0; q < plan->drive_count; q++) {
            const drive_plan *drive = &plan->drives[q];
            vec total[MOST_PLACES], *folded = ROW(arena, drive->folded) + first;
            lane_mask change = {0};
            UNROLLED for (int p = 0; p < places; p++) {
                total[p] = (vec){0};
            }
            for (int i = 0; i < drive->count; i++) {
                add_term(places, &drive->terms[i], plan->profile_stride, arena, total);
            }
            UNROLLED for (int p = 0; p < half; p++) {
                const vec even = 0.5 * (total[p] + total[half + p]), odd = total[p] - even;
                change = larger(larger(change, again ? even - folded[p] : even), again ? odd - folded[half + p] : odd);
                folded[p] = even;
                folded[half + p] = odd;
            }
            largest = larger(largest, gains[q] * (vec)change);
        }
    }
    return (vec)largest;
}

typedef vec sweep_kernel(const exponential_plan *plan, const double *gains, bool again, double *arena);

#define FOR_EACH_PLACE_COUNT(X) X(2) X(4) X(6) X(8) X(10) X(12) X(14)
#define DEFINE_SWEEP(places)                                                                                           \
    static vec sweep_##places(const exponential_plan *plan, const double *gains, bool again, double *arena) {          \
        return again ? sweep(places, plan, gains, true, arena) : sweep(places, plan, gains, false, arena);             \
    }
FOR_EACH_PLACE_COUNT(DEFINE_SWEEP)

#define SWEEP(places) [places] = sweep_##places,
static sweep_kernel *const sweeps[] = {FOR_EACH_PLACE_COUNT(SWEEP)};

/* A NaN prevails. */
static double largest_lane(vec sizes) {
    int64_t most = 0;
    UNROLLED for (int lane = 0; lane < LANES; lane++) {
        most = MAX(most, ((lane_mask)sizes)[lane]);
    }
    return ((vec)(lane_mask){most})[0];
}

/* Each sweep shrinks the change by about as much as the one before did. */
static bool settle(const exponential_plan *plan, const sweep_limits *limits, double *arena) {
    double change = largest_lane(sweeps[plan->places](plan, limits->gains, false, arena)), left = change;
    if (!(change <= limits->strongest)) {
        return false;
    }
    for (int count = 1; count < MOST_SWEEPS && left > limits->allowed; count++) {
        const double before = change;
        apply_matrix(&plan->correct, &(frame){.scratch = arena, .groups = 1, .group_stride = 1});
        change = largest_lane(sweeps[plan->places](plan, limits->gains, true, arena));
        left = change * change / before;
    }
    return left <= limits->allowed;
}

static bool exponential_step(const exponential_plan *plan, const sweep_limits *limits, const frame *f) {
    apply_matrix(&plan->predict, f);
    FOR_EACH_GROUP (arena, f) {
        if (!settle(plan, limits, arena)) {
            return false;
        }
    }
    apply_matrix(&plan->finish, f);
    return true;
}

void FOR_ISA(enter_matrices)(kernel_set *set) {
    set->apply_matrix = apply_matrix;
    set->exponential_step = exponential_step;
}
